namespace L1Native.IO;

/// <summary>Which column of a table serves what.</summary>
internal sealed class TablePlan(TableColumns columns)
{
    /// <summary>Stands for the column of a use that no column has.</summary>
    public const int None = -1;

    public TableColumns Columns => columns;

    /// <summary>The columns from which features are made, in the features' order.</summary>
    /// <remarks>In a prediction, a column that the model does not use is <see cref="None"/>.</remarks>
    public List<int> Features { get; } = [];

    public HashSet<int> Categorical { get; } = [];

    /// <summary>Those categorical columns that only their text made so.</summary>
    public List<int> GuessedCategorical { get; } = [];

    /// <summary>The features that have no values near the top, so that only their later rows tell their kind.</summary>
    public HashSet<int> Undecided { get; } = [];

    /// <summary>The features that are read as dates, each with whether a time alone will not do.</summary>
    public Dictionary<int, bool> Dates { get; } = [];

    /// <summary>In a fit, the formula over the features, if there is one.</summary>
    public FormulaTerms? Formula { get; set; }

    /// <summary>The features that the formula names, and that no option can therefore leave out.</summary>
    public HashSet<int> NamedInFormula { get; } = [];

    public int Target { get; set; } = None;

    public int Events { get; set; } = None;

    public int Entries { get; set; } = None;

    public int Strata { get; set; } = None;

    public int Weights { get; set; } = None;

    public int Offset { get; set; } = None;

    public int Exposure { get; set; } = None;

    public int Folds { get; set; } = None;

    /// <summary>In a prediction, what the model knows of each column that is read.</summary>
    public Dictionary<int, SourceColumn> Trained { get; } = [];

    /// <summary>
    /// What a column's durations are read as: the model's unit if it has one, and else the file's own.
    /// </summary>
    public DurationUnit? UnitOf(int column) => Trained.GetValueOrDefault(column)?.Unit ?? columns.Units?[column];

    /// <summary>A fit follows the options, and a prediction the saved schema. Other tables hold only values.</summary>
    public static TablePlan For(ReadContext context, TableColumns columns)
    {
        if (context.IsTraining)
            return new FitPlanner(context, columns).Plan();
        if (context.Saved is { } saved)
            return new PredictionPlanner(context, columns, saved).Plan();

        var plan = new TablePlan(columns);
        if (context.IsOneColumn && columns.Data.Count == 1)
            plan.Target = columns.Data[0];
        else
            plan.Features.AddRange(columns.Data);
        return plan;
    }
}
