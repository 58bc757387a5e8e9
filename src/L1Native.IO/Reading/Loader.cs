namespace L1Native.IO;

/// <summary>
/// Turns a file into a data set in two steps, between which the caller settles the schema. <see cref="Parse"/> reads
/// the file, joins the files beside it and drops incomplete rows. <see cref="Build"/> makes the matrix.
/// </summary>
internal sealed class Loader
{
    /// <summary>To predict from a matrix takes each feature's coefficient, and a few indices for it.</summary>
    private const double BytesPerFeature = 24;

    private readonly ReadContext context;
    private readonly ParsedData data;
    private readonly RowFilter filter;
    private readonly IncompleteRows incomplete;
    private readonly List<int> unseenRows = [];

    private Loader(ReadContext context, ParsedData data)
    {
        this.context = context;
        this.data = data;
        filter = new RowFilter(data.Rows);
        incomplete = new IncompleteRows(data, filter);
    }

    public bool HasRows => filter.Kept > 0;

    /// <summary>Reads the stream, or else the path, and goes on while the file is open.</summary>
    public static T Parse<T>(ReadContext context, string path, Stream? stream, Func<Loader, T> build) =>
        Formats.Open(context, path, stream, data => build(Of(data)));

    public static Loader Of(ParsedData data)
    {
        var loader = new Loader(data.Context, data);
        loader.SettleRows();
        return loader;
    }

    /// <summary>The schema of this file alone.</summary>
    public DataSchema Describe() => data.Describe(filter);

    /// <param name="schema">A model's, which stays as it is, or one in training, which is completed here.</param>
    /// <param name="peers">The shards whose rows are learnt from too.</param>
    public DataSet Build(DataSchema schema, Peers? peers = null)
    {
        peers ??= Peers.None;
        ReadOptions options = context.Options;
        ReadOnlyMemory<double>? entries = RiskSetColumns.FinishEntries(data, filter);
        ReadOnlyMemory<int>? strata = RiskSetColumns.FinishStrata(data, filter, schema);
        double[]? target = FinishTarget(schema);
        RequireFeatures(schema.PlainFeatureCount);
        ReadOnlyMemory<double>? weights = FinishWeights();
        ReadOnlyMemory<double>? offsets = FinishOffsets();

        bool imputes = context.IsTraining ? options.Missing == MissingValues.Impute : schema.Imputation is not null;
        Imputer? imputer = imputes ? new Imputer(context, schema, weights, peers) : null;
        ParsedData source = HasRows ? data : new EmptyData(context);
        MatrixOperator features = schema.FormulaTerms is null
            ? source.Build(schema, filter, imputer)
            : new FormulaCoder(context, schema, new(source as TableData, schema, filter)).Build(
                imputer,
                weights,
                peers
            );
        data.Rounding?.NoteLosses(context, data.NameOfNumber);

        return new DataSet(features, schema, data.Lines, filter.KeptRows(), data.Mapping)
        {
            Target = target,
            UnseenClassRows = unseenRows,
            Events = FinishEvents(schema),
            Entries = entries,
            Strata = strata,
            Weights = weights,
            Offsets = offsets,
            Folds = FinishFolds(schema),
            DroppedRows = incomplete.Dropped,
            Notes = context.Notes,
        };
    }

    private void SettleRows()
    {
        RequireRows(data.Rows - data.EmptyRows.Count);
        SideFiles.Join(data);

        incomplete.Remove();
        data.Review(filter);
        incomplete.RefuseAnyLeft();
        incomplete.Report();
        DropUnexposedRows();
    }

    /// <summary>Every model expects nothing of a row without exposure, so one that had nothing tells nothing.</summary>
    private void DropUnexposedRows()
    {
        if (!context.IsTraining || data.Exposures is not { } exposures || data.Target is not { } target)
            return;

        int[] rows = [.. Enumerable.Range(0, data.Rows).Where(row => filter.Keeps(row) && exposures.Values[row] == 0)];
        foreach (int row in rows)
        {
            bool hadNothing = !target.IsText && data.Events is null && target.Values[row] == 0;
            if (!hadNothing && data.Weights?.Values[row] != 0)
                throw exposures.Fault(row, "the exposure is 0, which suits only a row whose count or amount is 0 too.");
            filter.Drop(row);
        }

        if (rows.Length == 0)
            return;
        if (!HasRows && context.Purpose == Purpose.Training)
            throw context.Fault("every row has an exposure of 0, so none is left.");
        context.Note($"Dropped {Wording.Count(rows.Length, "row")} without exposure, since such a row tells nothing.");
    }

    /// <summary>A shard may have no rows, and even an empty row gets its prediction.</summary>
    private void RequireRows(int filledRows)
    {
        int rows = context.Purpose == Purpose.Prediction ? data.Rows : filledRows;
        if (rows == 0 && context.Purpose != Purpose.Shard)
            throw context.Fault("there are no rows of data.");
    }

    private void RequireFeatures(int count)
    {
        if (count == 0)
            throw context.Fault("there are no features.");
        if (count > Limits.Dimension)
            throw context.Fault(Invariant($"there are more than {Limits.Dimension} features."));

        // A compact model's file says nothing of the room that its columns need here.
        if (!context.IsTraining)
            Limits.RequireMemory(BytesPerFeature * count);
    }

    private double[]? FinishTarget(DataSchema schema)
    {
        if (context.IsTraining && context.Options.TargetIsText)
            return TargetLabels.Finish(context, data.Target, filter, schema);
        if (context.ReadsOutcomes && data.Target is not null)
            return TargetLabels.FinishOutcomes(data.Target, filter, schema, unseenRows);
        if (context.IsTraining && data.Target is not null && schema.FormulaTerms?.TargetFunction is { } function)
            Transform(data.Target, function);
        return data.Target?.Finish(filter, levels: []);
    }

    /// <summary>
    /// The target of a row without weight is never used, so it may lie outside the function's domain.
    /// </summary>
    private void Transform(ValueColumn target, FormulaFunction function)
    {
        double[] values = target.Values;
        for (int row = 0; row < values.Length; row++)
        {
            double value = function.Of(values[row]);
            if (!double.IsFinite(value) && filter.Keeps(row) && data.Weights?.Values[row] != 0)
                throw target.Fault(row, function.WhyOutside(values[row], $"{function.Name()}({target.Name})"));
            values[row] = double.IsFinite(value) ? value : 0;
        }
    }

    private ReadOnlyMemory<double>? FinishEvents(DataSchema schema)
    {
        if (data.Events is null)
            return null;
        return EventCodes.Finish(context, data.Events, filter, schema);
    }

    private ReadOnlyMemory<double>? FinishWeights()
    {
        if (context.IsTraining)
            Refuse(data.Weights, weight => weight < 0, weight => $"the weight {weight} is negative.");
        return FinishOptional(data.Weights, context.Options.HasWeights, levels: []);
    }

    /// <summary>The offsets, plus the logarithms of the exposures. Minus infinity predicts a mean of 0.</summary>
    private ReadOnlyMemory<double>? FinishOffsets()
    {
        ReadOnlyMemory<double>? offsets = FinishOptional(data.Offsets, context.Options.HasOffsets, levels: []);
        if (data.Exposures is null)
            return offsets;

        Refuse(data.Exposures, size => size < 0, size => $"the exposure {size} is negative.");
        double[] sums = Array.ConvertAll(data.Exposures.Finish(filter, levels: []), Math.Log);
        ReadOnlySpan<double> given = offsets.GetValueOrDefault().Span;
        for (int row = 0; row < given.Length; row++)
            sums[row] += given[row];
        return sums;
    }

    private ReadOnlyMemory<int>? FinishFolds(DataSchema schema)
    {
        ReadOnlyMemory<double>? folds = FinishOptional(data.Folds, context.Options.HasFolds, schema.FoldLabels);
        if (folds is null)
            return null;
        return Array.ConvertAll(folds.Value.ToArray(), fold => (int)fold);
    }

    /// <summary>An empty shard has no columns. Those that were asked for are empty there, and not null.</summary>
    private ReadOnlyMemory<double>? FinishOptional(ValueColumn? column, bool isAsked, IReadOnlyList<string> levels)
    {
        if (column is not null)
            return column.Finish(filter, levels);
        if (isAsked && context.IsTraining)
            return ReadOnlyMemory<double>.Empty;
        return null;
    }

    private void Refuse(ValueColumn? column, Func<double, bool> isWrong, Func<string, string> explain)
    {
        double[] values = column?.Values ?? [];
        for (int row = 0; row < values.Length; row++)
        {
            if (filter.Keeps(row) && isWrong(values[row]))
                throw column!.Fault(row, explain(Wording.Number(values[row])));
        }
    }
}
