namespace L1Native.IO;

/// <summary>Turns a parsed file into a data set: joins the target file, drops rows, settles the schema and builds the matrix.</summary>
internal sealed class Loader
{
    private readonly ReadContext context;
    private readonly ParsedData data;
    private readonly RowFilter filter;

    public Loader(ReadContext context, InputFile input)
    {
        this.context = context;
        data = Formats.Parse(context, input);
        if (data.Rows == 0 && context.Purpose != Purpose.Shard)
            throw context.Fault("there are no rows of data.");
        if (context.IsTraining)
            JoinTarget();
        filter = new RowFilter(data.Rows);
        if (context.DropsMissing)
            DropIncompleteRows();
    }

    public bool HasRows => filter.Kept > 0;

    /// <summary>Reads a file of one column or one row, in any format.</summary>
    public static ValueColumn ReadColumn(ReadContext context, string path) => InputFile.Use(path, null, input =>
        {
            ParsedData data = Formats.Parse(context, input);
            if (data.Target is not null)
                return data.Target;
            var all = new RowFilter(data.Rows);
            DataSchema schema = data.Describe(all);
            if (data.Rows > 1 && schema.FeatureCount != 1)
            {
                throw context.Fault(
                    Invariant(
                        $"it has {data.Rows} rows of {schema.FeatureCount} values: expected one value a line, or one column."
                    )
                );
            }

            MatrixOperator matrix = data.Build(schema, all);
            double[] values = new double[data.Rows == 1 ? matrix.Columns : data.Rows];
            if (data.Rows == 1)
                matrix.ApplyAdjoint([1], values);
            else if (data.Rows > 1)
                matrix.Apply([1], values);
            return ValueColumn.Of(context, values, context.Options.TargetIsLabels);
        });

    /// <summary>The schema of this file alone.</summary>
    public DataSchema Describe() => data.Describe(filter);

    public DataSet Build(DataSchema schema)
    {
        if (context.IsTraining && context.Options.TargetIsLabels)
            CheckLabels(schema.Labels);
        if (schema.FeatureCount is 0 or > Limits.Dimension)
        {
            throw context.Fault(
                schema.FeatureCount == 0
                    ? "there are no features."
                    : Invariant($"there are more than {Limits.Dimension} features.")
            );
        }

        ReadOptions options = context.Options;
        ReadOnlyMemory<double>? Optional(ValueColumn? column, bool asked, IReadOnlyList<string> levels) =>
            column is not null ? column.Finish(filter, levels)
            : asked && context.IsTraining ? ReadOnlyMemory<double>.Empty
            : (ReadOnlyMemory<double>?)null;

        CheckWeights();
        MatrixOperator features = (HasRows ? data : new EmptyData(context)).Build(schema, filter);
        return new DataSet(features, schema, data.Lines, filter.KeptRows(), data.Mapping)
        {
            Target = data.Target?.Finish(filter, schema.Labels),
            Weights = Optional(data.Weights, options.Weights is not null, []),
            Offsets = Optional(data.Offsets, options.Offset is not null, []),
            Folds = Optional(data.Folds, options.Folds is not null, schema.FoldLabels) is { } folds
                ? Array.ConvertAll(folds.ToArray(), fold => (int)fold)
                : (ReadOnlyMemory<int>?)null,
            DroppedRows = filter.Dropped,
            Notes = context.Notes,
        };
    }

    private void JoinTarget()
    {
        ReadOptions options = context.Options;
        if (options.TargetFile is not { } path)
        {
            if (data.Target is null && data.Rows > 0)
                throw context.Fault(
                    "this format holds no target. Give it with --target-file: one value a line, or a 1-D npy."
                );
            return;
        }

        var own = new ReadOptions
        {
            Encoding = options.Encoding,
            DecimalMark = options.DecimalMark,
            Missing = options.Missing,
            TargetIsLabels = options.TargetIsLabels,
        };
        var targetContext = new ReadContext(InputFile.NameOf(path), own, Purpose.Target);
        data.Target = ReadColumn(targetContext, path);
        if (
            data.Target is { IsText: true, Name: not null } guess
            && guess.Values.Length == data.Rows - 1
            && path != "-"
        )
        {
            // A label that occurs only on the first line looks like a header. A real header would now be a third label, and refused.
            data.Target = ReadColumn(
                targetContext = new(targetContext.Name, own with { HasHeader = false }, Purpose.Target),
                path
            );
        }

        context.Notes.AddRange(targetContext.Notes);
        int count = data.Target.Values.Length;
        if (count != data.Rows)
            throw targetContext.Fault(
                Invariant($"it has {count} entries: expected {data.Rows} entries, one for each row of {context.Name}.")
            );
    }

    private void DropIncompleteRows()
    {
        foreach (int row in data.IncompleteRows)
            filter.Drop(row);
        double[] target = data.Target?.Values ?? [];
        for (int row = 0; row < target.Length; row++)
        {
            if (double.IsNaN(target[row]))
                filter.Drop(row);
        }

        if (filter.Dropped == 0)
            return;
        if (!HasRows && context.Purpose != Purpose.Shard)
            throw context.Fault("every row has a missing value, so none is left." + data.AdviceOnEmptyColumns);
        context.Note($"Dropped {Wording.Count(filter.Dropped, "row")} of {data.Rows} for missing values.");
    }

    private void CheckWeights()
    {
        double[] weights = data.Weights?.Values ?? [];
        for (int row = 0; row < weights.Length; row++)
        {
            if (weights[row] < 0 && filter.Keeps(row))
                throw data.Weights!.Fault(row, $"the weight {Wording.Number(weights[row])} is negative.");
        }
    }

    private void CheckLabels(IReadOnlyList<string> labels)
    {
        if (labels.Count == 2)
            return;
        string cause =
            $"the logistic loss needs two labels, but the target has {labels.Count}: {Wording.List(labels)}.";
        if (
            data.Target is { IsText: true } target
            && target.Counts(filter) is var counts
            && counts.Count(count => count > 0) > 2
        )
        {
            int rarest = Array.LastIndexOf(counts, counts.Where(count => count > 0).Min());
            throw target.Fault(
                Array.IndexOf(target.Values, rarest),
                $"{cause} This is the rarest, {Wording.Quote(target.Texts[rarest])}."
            );
        }

        throw context.Fault(cause, column: data.Target?.Name);
    }
}
