using System.Text.Json.Nodes;
using static L1Native.IO.ModelValues;
using static L1Native.IO.OnnxGraph;

namespace L1Native.IO;

/// <summary>
/// Turns a saved model into an ONNX graph. It adds up the intercepts, the numbers' effects, each category's effect and
/// any offsets, all with a column for each class, and then takes the loss's mean.
/// </summary>
/// <param name="saved">The model.</param>
/// <param name="times">The times at which a Cox model is to give the chance of survival.</param>
internal sealed class ModelGraph(SavedModel saved, double[] times)
{
    private readonly RegressionModel model = saved.Model;
    private readonly DataSchema schema = saved.Schema;
    private readonly OnnxGraph graph = new(UnusedPrefix(saved.Schema));
    private readonly bool[] isUsed = saved.FindUsedFeatures();
    private readonly List<string> effects = [];

    private int Width => model.Intercepts.Length;

    private ModelValues Values => field ??= new ModelValues(saved, graph);

    public OnnxGraph Build()
    {
        if (schema.Columns.Count == 0)
            AddMatrix();
        else if (schema.FormulaTerms is null)
            AddTable();
        else
            effects.AddRange(new FormulaGraph(saved, graph, Values).Effects());
        AddOffsets();

        // A model without features still needs one input, to tell it how many rows there are.
        if (effects.Count == 0)
            AddRowsAlone(Values.Input(schema.Columns[0]));

        string intercepts = graph.Constant(model.Intercepts.ToArray(), 1, Width);
        string linear = effects.Aggregate(intercepts, (sum, effect) => graph.Apply("Add", sum, effect));
        graph.Output(OutputName, InTargetUnits(Mean(linear)), Width);
        if (model.Loss.Ties is not null)
            graph.Output(NameBesideColumns("logRisk"), linear, width: 1);
        if (times.Length > 0)
            graph.Output(NameBesideColumns("survival"), Survival(linear), times.Length);

        AddMetadata();
        return graph;
    }

    private void AddMetadata()
    {
        if (saved.Labels.Count > 0)
            graph.Note("labels", new JsonArray([.. saved.Labels.Select(label => (JsonNode)label)]).ToJsonString());
        if (times.Length > 0)
            graph.Note("times", new JsonArray([.. times.Select(time => (JsonNode)time)]).ToJsonString());

        var units = new JsonObject();
        foreach (SourceColumn column in schema.AllColumns.Where(column => column.Unit is not null))
            units[column.Name] = column.Unit!.Value.Name();
        if (units.Count > 0)
            graph.Note("units", units.ToJsonString());
    }

    /// <summary>A name of the graph's own gets brackets if a column has it.</summary>
    private string NameBesideColumns(string name) =>
        schema.InputColumns.Any(column => column.Name == name) ? NameBesideColumns($"({name})") : name;

    private static string UnusedPrefix(DataSchema schema)
    {
        string prefix = "_";
        while (schema.AllColumns.Any(column => column.Name.StartsWith(prefix, StringComparison.Ordinal)))
            prefix += "_";
        return prefix;
    }

    /// <summary>Only the columns in use are taken, so that a gap in any other does no harm.</summary>
    private void AddMatrix()
    {
        string all = graph.Input("features", OnnxType.Double, schema.PlainFeatureCount);
        int[] used = [.. Enumerable.Range(0, isUsed.Length).Where(feature => isUsed[feature])];
        if (used.Length == 0)
        {
            AddRowsAlone(graph.Columns(all, 0));
            return;
        }

        AddNumbers(graph.Columns(all, Array.ConvertAll(used, feature => (long)feature)), used);
    }

    private void AddTable()
    {
        (SourceColumn Column, int First)[] all = [.. schema.PlacedColumns()];
        (SourceColumn Column, int First)[] used = Array.FindAll(all, placed =>
            isUsed.AsSpan(placed.First, placed.Column.FeatureCount).Contains(true)
        );
        foreach ((SourceColumn column, int first) in used.Where(placed => placed.Column.IsCategorical))
            AddCategories(column, first);

        (SourceColumn Column, int First)[] numeric = Array.FindAll(used, placed => !placed.Column.IsCategorical);
        if (numeric.Length > 0)
        {
            string[] inputs = Array.ConvertAll(numeric, placed => Values.Input(placed.Column));
            AddNumbers(graph.Apply("Concat", AcrossColumns, inputs), Array.ConvertAll(numeric, placed => placed.First));
        }
    }

    private void AddNumbers(string values, int[] features)
    {
        if (schema.Imputation is Imputation imputation)
        {
            string gaps = graph.Apply("IsNaN", values);
            double[] means = Array.ConvertAll(features, feature => imputation.Means[feature]);
            values = graph.Apply("Where", gaps, graph.Constant(means, features.Length), values);

            int MarkerOf(int feature) =>
                Array.BinarySearch(imputation.Marked, feature) is >= 0 and int marker
                    ? schema.PlainFeatureCount + marker
                    : NoEffect;
            string marks = graph.Cast(gaps, OnnxType.Double);
            effects.Add(graph.Apply("MatMul", marks, Values.Coefficients(Array.ConvertAll(features, MarkerOf))));
        }

        effects.Add(graph.Apply("MatMul", values, Values.Coefficients(features)));
    }

    /// <summary>The column's table of effects ends with a row for an unseen text and one for a gap.</summary>
    private void AddCategories(SourceColumn column, int first)
    {
        string table = Values.Coefficients([
            .. Enumerable.Range(first, column.Categories.Count),
            NoEffect,
            NoPrediction,
        ]);
        effects.Add(graph.Rows(table, Values.Codes(column, hasEffect: place => isUsed[first + place])));
    }

    /// <summary>Adds 0 for each row of a column, whatever it holds.</summary>
    private void AddRowsAlone(string column)
    {
        effects.Add(graph.Apply("Expand", graph.Number(0), graph.Apply("Shape", column)));
    }

    private void AddOffsets()
    {
        if (schema.Offset is SourceColumn offset)
            effects.Add(Values.Input(offset));
        if (schema.Exposure is SourceColumn exposure)
            effects.Add(graph.Apply("Log", Values.Input(exposure)));
        if (model.NeedsOffsets && !schema.OffsetColumns.Any())
            effects.Add(graph.Input(NameBesideColumns("offset"), OnnxType.Double, width: 1));
    }

    /// <summary>exp(-exp(z + log H(t))), in which the sum is moderate even where the risk alone overflows.</summary>
    private string Survival(string logRisk)
    {
        string logHazards = model.BaselinesByStratum is { } baselines
            ? LogHazardsByStratum(baselines)
            : graph.Constant(LogHazardsOf(model.Baseline), 1, times.Length);
        string hazards = graph.Apply("Exp", graph.Apply("Add", logRisk, logHazards));
        return graph.Apply("Exp", graph.Apply("Neg", hazards));
    }

    /// <summary>A stratum comes as its label's text. One that is unseen or missing has no baseline.</summary>
    private string LogHazardsByStratum(IReadOnlyDictionary<int, BaselineHazard> baselines)
    {
        int[] strata = [.. baselines.Keys];
        string[] labels = Array.ConvertAll(strata, stratum =>
            schema.StrataLabels.ElementAtOrDefault(stratum) ?? Wording.Number(stratum)
        );
        var column = new SourceColumn(schema.Strata?.Name ?? NameBesideColumns("stratum"), position: 0, labels);
        BaselineHazard?[] rows = [.. strata.Select(stratum => baselines[stratum]), null, null];
        string table = graph.Constant([.. rows.SelectMany(LogHazardsOf)], rows.Length, times.Length);
        return graph.Rows(table, Values.Codes(column, hasEffect: _ => true));
    }

    private double[] LogHazardsOf(BaselineHazard? baseline) =>
        Array.ConvertAll(times, time => baseline is null ? double.NaN : LogHazardAt(baseline, time));

    private static double LogHazardAt(BaselineHazard baseline, double time)
    {
        int found = baseline.Times.BinarySearch(time);
        int last = found >= 0 ? found : ~found - 1;
        return last < 0 ? double.NegativeInfinity : baseline.LogHazards[last];
    }

    private string Mean(string linear) =>
        model.Loss.Link switch
        {
            LinkFunction.Identity => linear,
            LinkFunction.Log => graph.Apply("Exp", linear),
            LinkFunction.Logit => graph.Apply(
                "Reciprocal",
                graph.Apply("Add", graph.Number(1), graph.Apply("Exp", graph.Apply("Neg", linear)))
            ),
            LinkFunction.Softmax => graph.Apply("Softmax", AcrossColumns, linear),
            _ => throw new ArgumentException(
                $"The custom loss {Wording.Quote(model.Loss.Name)} is code, which an ONNX graph cannot hold."
            ),
        };

    private string InTargetUnits(string mean) =>
        schema.FormulaTerms?.TargetFunction switch
        {
            null => mean,
            FormulaFunction.Log => graph.Apply("Exp", mean),
            FormulaFunction.Log1p => graph.Apply("Sub", graph.Apply("Exp", mean), graph.Number(1)),
            _ => graph.Apply(
                "Where",
                graph.Apply("Less", mean, graph.Number(0)),
                graph.Number(0),
                graph.Apply("Mul", mean, mean)
            ),
        };
}
