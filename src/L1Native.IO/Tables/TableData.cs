namespace L1Native.IO;

/// <summary>The first cell of a column that should be a usable number and is not.</summary>
internal sealed record StrayCell(int Row, string Cause, string Advice);

/// <summary>The cells of a table, from text or from Parquet: numbers row by row, and other columns apart.</summary>
/// <remarks>
/// A table is read in stages:
/// <list type="number">
/// <item>Sniff the dialect of a text: <see cref="DelimiterSniffer"/> and <see cref="DecimalMarkSniffer"/>.</item>
/// <item>Find its header: <see cref="HeaderFinder"/>.</item>
/// <item>Name the columns and plan their uses: <see cref="TableColumns"/> and <see cref="TablePlan"/>.</item>
/// <item>Parse the cells into this class: <see cref="TableParser"/> or <see cref="ParquetTable"/>.</item>
/// <item>Settle what only the whole column shows: <see cref="Settle"/>.</item>
/// <item>Refuse every problem in one message: <see cref="TableReview"/>.</item>
/// <item>Code the categories as features, in <see cref="Build"/>: <see cref="OneHotCoder"/>. A formula has
/// <see cref="FormulaCoder"/> instead.</item>
/// </list>
/// </remarks>
internal sealed class TableData : ParsedData
{
    // A column gives a row at most one nonzero, so with more features for each column than this, most are zeros.
    private const long MostDenseFeaturesPerColumn = 4;

    /// <summary>So many features more are still stored densely, which keeps narrow tables dense.</summary>
    private const int SpareDenseFeatures = 16;

    public TableData(ReadContext context, TablePlan plan, LineMap? lines)
        : base(context)
    {
        Plan = plan;
        Lines = lines;
        Numbers = new NumberPile(context.IsSinglePrecision);
        Uses = Array.ConvertAll(plan.Columns.Names, name => new ColumnUse(name.Length == 0 ? Role.Empty : Role.Skip));
        foreach (int column in plan.Features)
            PlaceFeature(column);

        // Too many labels are a fault, but too many categories are only noted.
        Role ofLabels = context.ReadsOutcomes ? Role.Category : Role.Label;
        Target = KeepApart(plan.Target, context.TargetIsText ? ofLabels : Role.Number);
        Events = KeepApart(plan.Events, ofLabels);
        Weights = KeepApart(plan.Weights, Role.Number);
        Offsets = KeepApart(plan.Offset, Role.Number);
        Exposures = KeepApart(plan.Exposure, Role.Number);
        Entries = KeepApart(plan.Entries, Role.Number);
        Strata = KeepApart(plan.Strata, ofLabels);
        Folds = plan.Folds == plan.Strata ? Strata : KeepApart(plan.Folds, Role.Label);
        WatchRounding(NumberCount, StorageOrder.RowMajor);
    }

    public TablePlan Plan { get; }

    /// <summary>The use of each of the table's columns.</summary>
    public ColumnUse[] Uses { get; }

    /// <summary>The columns that are read, but are not numbers in the matrix.</summary>
    public List<ValueColumn> Apart { get; } = [];

    /// <summary>The features that are numbers, row by row. Those that a prediction does not read are zeros.</summary>
    public NumberPile Numbers { get; }

    /// <summary>
    /// Takes the place of <see cref="Numbers"/> where the rows could be counted first, so that each is stored once.
    /// </summary>
    public DenseBuilder? Direct { get; set; }

    /// <summary>How many features of a row are numbers.</summary>
    public int NumberCount { get; private set; }

    /// <summary>The columns that are read as dates.</summary>
    public Dictionary<int, DateColumn> Dates { get; } = [];

    /// <summary>The columns of numbers that hold something else, each with its first such cell.</summary>
    public Dictionary<int, StrayCell> Strays { get; } = [];

    /// <summary>The columns of small whole numbers that also have a cell such as 1,2, each with its first.</summary>
    public Dictionary<int, string> CodePairs { get; } = [];

    /// <summary>The columns that a prediction reads only for its scores. No fault in them may stop it.</summary>
    public int[] OutcomeColumns =>
        Context.ReadsOutcomes ? [Plan.Target, Plan.Events, Plan.Entries, Plan.Strata, Plan.Weights] : [];

    /// <summary>What a model must remember about the numbers of this file, if anything.</summary>
    public char? DecimalMark { get; set; }

    /// <summary>Whether a row's numbers are all of its features, so that there is nothing to code.</summary>
    public bool IsAllNumbers =>
        !Context.HasFormula
        && Plan.Categorical.Count == 0
        && Plan.Undecided.Count == 0
        && Context.Saved?.Columns.Any(column => column.IsCategorical) != true;

    /// <summary>Whether coding the categories leaves so many zeros that sparse storage is the better.</summary>
    public static bool IsMostlyZeros(IReadOnlyList<SourceColumn> columns) =>
        IsMostlyZeros(DataSchema.CountFeatures(columns), columns.Count);

    public static bool IsMostlyZeros(long features, long entriesPerRow) =>
        features > MostDenseFeaturesPerColumn * entriesPerRow + SpareDenseFeatures;

    /// <summary>Counts one more row, and returns its place.</summary>
    public int AddRow() => NextRow();

    public override string NameOf(int column) => Plan.Columns.Names[column];

    public override string? NameOfNumber(int place)
    {
        int column = Array.FindIndex(Uses, use => use.Slot == place && use.Role == Role.Feature);
        return column < 0 ? null : NameOf(column);
    }

    public override string? NameToIgnore(int column) =>
        Context.IsTraining
        && !Plan.NamedInFormula.Contains(column)
        && Uses[column].Role is Role.Feature or Role.Category
            ? Plan.Columns.Reference(column)
            : null;

    /// <summary>The values of a column that is kept apart.</summary>
    public ValueColumn ValuesOf(int column) => Apart[Uses[column].ApartSlot];

    /// <summary>Whether a column may hold a number. Numbers kept apart stay doubles, whatever the matrix is.</summary>
    public bool Accepts(double value, int column) =>
        Math.Abs(value) <= Context.Largest || (Uses[column].Role == Role.Number && double.IsFinite(value));

    public DataFileException Fault(int row, int column, string cause) =>
        Context.FaultInRow(Lines, row, NameOf(column), cause);

    /// <summary>Marks one of the last rows as a total, whose gaps and stray texts do not matter.</summary>
    public void SetAside(int row)
    {
        TotalRows.Add(row);
        Gaps.ForgetRow(row);
        foreach (int column in Strays.Keys.Where(column => Strays[column].Row == row).ToArray())
            Strays.Remove(column);
    }

    /// <summary>Forgets the last rows, which must be empty ones.</summary>
    public void RemoveLastRows(int count)
    {
        if (count == 0)
            return;

        Rows -= count;
        EmptyRows.RemoveRange(EmptyRows.Count - count, count);
        foreach (ValueColumn values in Apart)
            values.Truncate(Rows);
    }

    /// <summary>
    /// Ends the parsing: every feature gets its kind, and a missing category becomes one if it is to.
    /// </summary>
    public void Settle()
    {
        foreach (int column in OutcomeColumns)
        {
            Strays.Remove(column);
            Gaps.Forget(column);
        }

        foreach (int column in Plan.Features.FindAll(Plan.Undecided.Contains))
            Decide(column);
        Plan.Undecided.Clear();

        if (Context.Missing != MissingValues.Impute)
            return;
        foreach (int column in Plan.Categorical)
            ValuesOf(column).CodeGapsAs(Imputation.MissingCategory);
    }

    public override void Review(RowFilter filter)
    {
        foreach ((int column, DateColumn dates) in Dates)
        {
            if (dates.Review(filter) is StrayCell stray)
                Strays.TryAdd(column, stray);
        }

        new TableReview(this, filter).Run();
    }

    public override DataSchema Describe(RowFilter filter)
    {
        List<SourceColumn> columns = Plan.Features.ConvertAll(column => DescribeColumn(column, filter)!);
        return new DataSchema(columns, DataSchema.CountFeatures(columns))
        {
            Target = DescribeColumn(Plan.Target, filter),
            Event = DescribeColumn(Plan.Events, filter),
            Entry = DescribeColumn(Plan.Entries, filter),
            Strata = DescribeColumn(Plan.Strata, filter),
            Weights = DescribeColumn(Plan.Weights, filter),
            Offset = DescribeColumn(Plan.Offset, filter),
            Exposure = DescribeColumn(Plan.Exposure, filter),
            Labels = Labels(filter),
            StrataLabels = Strata?.Levels(filter) ?? [],
            FoldLabels = Folds?.Levels(filter) ?? [],
            TableWidth = Plan.Columns.Data.Count,
            HasHeader = Plan.Columns.HasHeader,
            DecimalMark = DecimalMark,
            IsSparse = IsMostlyZeros(columns),
            FormulaTerms = Plan.Formula,
        };
    }

    public override MatrixOperator Build(DataSchema schema, RowFilter filter, Imputer? imputer)
    {
        if (!IsAllNumbers)
            return new OneHotCoder(this, schema, filter).Build(imputer);

        return Direct?.Finish(Rows, filter, imputer)
            ?? DenseBuilder.Build(
                Rows,
                NumberCount,
                StorageOrder.RowMajor,
                Numbers.Drain(),
                filter,
                imputer,
                Context.Options
            );
    }

    private SourceColumn? DescribeColumn(int column, RowFilter filter)
    {
        if (column == TablePlan.None)
            return null;

        string[] categories = Uses[column].Role == Role.Category ? ValuesOf(column).Levels(filter) : [];
        if (categories.Length > 0 && Plan.Columns.Kinds[column] == CellKind.Indicator)
            categories = Names.Sorted(categories.Except(["false"]).Union(["true"]));
        return new SourceColumn(NameOf(column), Plan.Columns.PositionInData(column), categories)
        {
            Spellings = categories.Length > 0 ? ValuesOf(column).Spellings : [],
            Unit = Plan.Columns.Units?[column],
            DateOrders = Dates.GetValueOrDefault(column)?.Orders,
        };
    }

    private void PlaceFeature(int column)
    {
        if (Plan.Categorical.Contains(column))
        {
            KeepApart(column, Role.Category);
            return;
        }

        if (Plan.Dates.TryGetValue(column, out bool needsDay))
        {
            DateOrder[] allowed = DateOrders.Allowed(
                Context.Options.DateOrder,
                Plan.Trained.GetValueOrDefault(column)?.DateOrders
            );
            Dates[column] = new DateColumn(Context, KeepApart(column, Role.Date)!, needsDay, allowed);
            return;
        }

        if (Plan.Undecided.Contains(column))
            KeepApart(column, Role.Undecided);
        else if (column != TablePlan.None)
            Uses[column] = new ColumnUse(Role.Feature);

        if (column != TablePlan.None)
            Uses[column] = Uses[column] with { Slot = NumberCount };
        NumberCount++;
    }

    private ValueColumn? KeepApart(int column, Role role)
    {
        if (column == TablePlan.None)
            return null;

        var values = new ValueColumn(Context, NameOf(column), isText: role != Role.Number, Lines);
        Uses[column] = new ColumnUse(role, ApartSlot: Apart.Count);
        Apart.Add(values);
        return values;
    }

    /// <summary>As near the top of a file, a column holds numbers unless most of its values are text.</summary>
    private void Decide(int column)
    {
        if (!Strays.ContainsKey(column) || !IsMostlyText(ValuesOf(column)))
        {
            Uses[column] = Uses[column] with { Role = Role.Feature };
            return;
        }

        Uses[column] = Uses[column] with { Role = Role.Category };
        Plan.Categorical.Add(column);
        Plan.GuessedCategorical.Add(column);
        Strays.Remove(column);

        // A word such as None is a gap among numbers, but a category among texts.
        Gaps.Forget(column);
        foreach (int row in ValuesOf(column).GapRows().Except(EmptyRows))
            Gaps.Add(row, column);
    }

    private bool IsMostlyText(ValueColumn values)
    {
        int[] counts = values.Counts(new RowFilter(Rows));
        long textsOverNumbers = 0;
        for (int code = 0; code < counts.Length; code++)
        {
            CellKind kind = CellText.KindOf(values.Texts[code]);
            if (kind == CellKind.Text)
                textsOverNumbers += counts[code];
            else if (kind == CellKind.Number)
                textsOverNumbers -= counts[code];
        }

        return textsOverNumbers > 0;
    }
}
