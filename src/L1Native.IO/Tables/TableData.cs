namespace L1Native.IO;

/// <summary>How a column's cells are read.</summary>
internal enum Role : byte
{
    Skip,

    /// <summary>No name and no values near the top, so that a value further down is a fault.</summary>
    Empty,

    /// <summary>A number in the matrix.</summary>
    Feature,

    /// <summary>A number kept apart: the target, a weight or an offset.</summary>
    Number,
    Category,

    /// <summary>A class or a fold, which is a text or a number.</summary>
    Label,
}

/// <summary>A column's role, and its place among the features that are numbers or else among the columns kept apart.</summary>
internal readonly record struct ColumnUse(Role Role, int Slot);

/// <summary>The cells of a table, from text or from Parquet: numbers row by row, and every other column apart.</summary>
internal sealed class TableData : ParsedData
{
    public TableData(ReadContext context, TablePlan plan, LineMap? lines)
        : base(context)
    {
        (Plan, Lines, Numbers, Uses) = (
            plan,
            lines,
            new NumberPile(context.Options.SinglePrecision),
            new ColumnUse[plan.Columns.Names.Length]
        );
        for (int j = 0; j < Uses.Length; j++)
            Uses[j] = new(plan.Columns.Names[j].Length == 0 ? Role.Empty : Role.Skip, 0);
        foreach (int column in plan.Features)
        {
            if (plan.Categorical.Contains(column))
                KeepApart(column, Role.Category);
            else
                Uses[column] = new(Role.Feature, NumberCount++);
        }

        Target = KeepApart(plan.Target, context.Options.TargetIsLabels ? Role.Label : Role.Number);
        (Weights, Offsets, Folds) = (
            KeepApart(plan.Weights, Role.Number),
            KeepApart(plan.Offset, Role.Number),
            KeepApart(plan.Folds, Role.Label)
        );
    }

    public TablePlan Plan { get; }

    public ColumnUse[] Uses { get; }

    public List<ValueColumn> Apart { get; } = [];

    public NumberPile Numbers { get; }

    /// <summary>Takes the place of <see cref="Numbers"/> where the rows could be counted first, so that each is stored only once.</summary>
    public DenseBuilder? Direct { get; set; }

    /// <summary>The numbers in each row.</summary>
    public int NumberCount { get; }

    public override string AdviceOnEmptyColumns =>
        Plan.Columns.Data.Select(AdviceIfEmpty).FirstOrDefault(advice => advice.Length > 0, "");

    /// <summary>Whether coding the categories leaves so many zeros that sparse storage is the better.</summary>
    public static bool IsMostlyZeros(IReadOnlyList<SourceColumn> columns) =>
        DataSchema.CountFeatures(columns) > 4L * columns.Count + 16;

    public int AddRow() => NextRow();

    /// <summary>What to do if a column that has no values near the top has none at all.</summary>
    public string AdviceIfEmpty(int column) =>
        Context.IsTraining && Uses[column].Role > Role.Empty && Plan.Columns.Kinds[column] < CellKind.Number
            ? $" If the whole column is empty, use {Wording.Option("--ignore", Plan.Columns.Names[column])}."
            : "";

    public override DataSchema Describe(RowFilter filter)
    {
        SourceColumn? Source(int column) =>
            column < 0
                ? null
                : new(
                    Plan.Columns.Names[column],
                    Math.Max(-1, Plan.Columns.Data.BinarySearch(column)),
                    Uses[column].Role == Role.Category ? Apart[Uses[column].Slot].Levels(filter) : []
                );

        if (Plan.Categorical.Count > 0)
            new CategoryCheck(this, filter).Run();
        List<SourceColumn> columns = Plan.Features.ConvertAll(column => Source(column)!);
        return new DataSchema(columns, DataSchema.CountFeatures(columns))
        {
            Target = Source(Plan.Target),
            Offset = Source(Plan.Offset),
            Labels = Labels(filter),
            FoldLabels = Folds?.Levels(filter) ?? [],
            TableWidth = Plan.Columns.Data.Count,
            HasHeader = Plan.Columns.HasHeader,
            IsSparse = IsMostlyZeros(columns),
        };
    }

    public override MatrixOperator Build(DataSchema schema, RowFilter filter) =>
        Plan.Categorical.Count > 0
            ? new OneHotCoder(this, schema, filter).Build()
            : Direct?.Finish(Rows, filter)
                ?? DenseBuilder.Build(
                    Rows,
                    NumberCount,
                    StorageOrder.RowMajor,
                    Numbers.Drain(),
                    filter,
                    Context.Options
                );

    private ValueColumn? KeepApart(int column, Role role)
    {
        if (column < 0)
            return null;
        Uses[column] = new(role, Apart.Count);
        Apart.Add(new ValueColumn(Context, Plan.Columns.Names[column], role != Role.Number, Lines));
        return Apart[^1];
    }
}
