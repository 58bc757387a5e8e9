using static L1Native.IO.OnnxGraph;

namespace L1Native.IO;

/// <summary>
/// The effects of a formula's kept features. Products of numbers are gathered from one matrix of their factors, and a
/// product with categories looks its coefficient up in a table over their levels.
/// </summary>
internal sealed class FormulaGraph(SavedModel saved, OnnxGraph graph, ModelValues values)
{
    private readonly DataSchema schema = saved.Schema;
    private readonly FormulaFeatures features = saved.Schema.FormulaFeatures!;
    private readonly VariableGraph variables = new(saved.Schema, graph, values);

    public List<string> Effects()
    {
        int[] kept = [.. saved.KeptFeatures()];
        ILookup<bool, int> byLevels = kept.Where(feature => feature < schema.FirstMarker)
            .ToLookup(feature => CategoriesOf(feature).Length > 0);
        return
        [
            .. OfNumbers([.. byLevels[false]]),
            .. byLevels[true].Select(FirstCellBeside).Distinct().Select(OfCells),
            .. kept.Where(feature => feature >= schema.FirstMarker).Select(OfMarker),
        ];
    }

    private (int Variable, int Feature)[] CategoriesOf(int feature) =>
        Array.FindAll(features.FactorsOf(feature), factor => features.Bases[factor.Variable] is LevelBasis);

    /// <summary>The feature that has the same numbers, and the first level of each category.</summary>
    private int FirstCellBeside(int feature) =>
        feature
        - CategoriesOf(feature)
            .Aggregate(0, (cell, factor) => cell * features.Bases[factor.Variable].Width + factor.Feature);

    private IEnumerable<string> OfNumbers(int[] kept)
    {
        foreach (IGrouping<int, int> ofOrder in kept.GroupBy(feature => features.FactorsOf(feature).Length))
        {
            (int Variable, int Feature)[][] products = [.. ofOrder.Select(features.FactorsOf)];
            var firstColumns = new OrderedDictionary<int, int>();
            int columns = 0;
            foreach ((int variable, _) in products.SelectMany(product => product))
            {
                if (firstColumns.TryAdd(variable, columns))
                    columns += features.Bases[variable].Width;
            }

            bool areCentred = ofOrder.Key > 1;
            string factors = graph.Apply(
                "Concat",
                AcrossColumns,
                [.. firstColumns.Keys.Select(variable => variables.Numbers(variable, areCentred))]
            );
            string FactorAt(int k) =>
                graph.Columns(
                    factors,
                    [.. products.Select(product => (long)firstColumns[product[k].Variable] + product[k].Feature)]
                );
            yield return graph.Apply(
                "MatMul",
                Multiply(Enumerable.Range(0, ofOrder.Key).Select(FactorAt)),
                values.Coefficients([.. ofOrder])
            );
        }
    }

    /// <summary>The table has two more places for each category: one for no level, and one for no prediction.</summary>
    private string OfCells(int firstCell)
    {
        string? place = null;
        int[] table = [0];
        var numbers = new List<string>();
        foreach ((int variable, int feature) in features.FactorsOf(firstCell))
        {
            if (features.Bases[variable] is not LevelBasis { Width: int count })
            {
                numbers.Add(graph.Columns(variables.Numbers(variable, areCentred: true), feature));
                continue;
            }

            string level = variables.Level(variable);
            place = place is null
                ? level
                : graph.Apply("Add", graph.Apply("Mul", place, graph.Indices(count + 2)), level);
            table = [.. table.SelectMany(cell => Subdivide(cell, count))];
        }

        string coefficients = values.Coefficients(Array.ConvertAll(table, cell => cell < 0 ? cell : firstCell + cell));
        return Multiply([graph.Rows(coefficients, place!), .. numbers]);
    }

    private static int[] Subdivide(int cell, int levels) =>
        [
            .. Enumerable.Range(0, levels).Select(level => cell < 0 ? cell : cell * levels + level),
            cell < 0 ? cell : ModelValues.NoEffect,
            ModelValues.NoPrediction,
        ];

    private string OfMarker(int marker)
    {
        int column = schema.ColumnMarkedBy(marker);
        return graph.Apply("Mul", graph.Cast(variables.Gaps(column), OnnxType.Double), values.Coefficients([marker]));
    }

    private string Multiply(IEnumerable<string> factors) =>
        factors.Aggregate((product, factor) => graph.Apply("Mul", product, factor));
}
