namespace L1Native.IO;

/// <summary>Plans a table's columns for a fit: first as the options say, and then by what the others hold.</summary>
internal sealed class FitPlanner(ReadContext context, TableColumns columns)
{
    private readonly TablePlan plan = new(columns);

    /// <summary>The option that has claimed each column.</summary>
    private readonly Dictionary<int, string> claims = [];

    public TablePlan Plan()
    {
        FollowOptions(context.Options);
        LeaveOutHiddenColumns();
        if (LacksTarget)
            TakeLastFeatureAsTarget();
        List<int> ofOpenKind = context.Formula is null
            ? plan.Features
            : new FormulaPlanner(context, plan, claims).Plan();
        RequireTargetAndFeature();

        GuessCategories(ofOpenKind);
        return plan;
    }

    private bool LacksTarget => context.HoldsTarget && plan.Target == TablePlan.None;

    private void FollowOptions(ReadOptions options)
    {
        plan.Target = Claim(options.Target, "--target");
        if (context.Formula?.Target is Mention target)
            ClaimAsTarget(FormulaPlanner.ColumnOf(context, columns, target));
        plan.Events = Claim(options.Events, "--event");
        plan.Weights = Claim(options.Weights, "--weights");
        plan.Offset = Claim(options.Offset, "--offset");
        plan.Exposure = Claim(options.Exposure, "--exposure");
        plan.Entries = Claim(options.Entries, "--entry");
        plan.Strata = Claim(options.Strata, "--strata");

        // Matched sets are both the strata and the groups that a fold must keep whole.
        bool foldsAreStrata =
            options.Folds is not null && columns.Choose(options.Folds, "--fold-column") == plan.Strata;
        plan.Folds = foldsAreStrata ? plan.Strata : Claim(options.Folds, "--fold-column");
        foreach (string name in options.Ignore)
            Claim(name, "--ignore");

        // The features are listed before --categorical makes its claims, because its columns are among them.
        plan.Features.AddRange(columns.Data.FindAll(column => !claims.ContainsKey(column)));
        foreach (string name in options.Categorical)
        {
            int column = Claim(name, "--categorical");
            if (columns.PositionInData(column) >= 0)
                plan.Categorical.Add(column);
            else
                context.Note(
                    $"--categorical {Wording.Quote(name)} has no effect, because row names are not a feature."
                );
        }
    }

    private void ClaimAsTarget(int column)
    {
        if (plan.Target != TablePlan.None && plan.Target != column)
            throw context.Fault(
                $"--target names {Wording.Quote(columns.Names[plan.Target])}, but the formula has another."
            );

        plan.Target = column;
        claims[column] = "--formula";
    }

    /// <summary>The column that an option chooses, if it is given. No other option may choose the same.</summary>
    private int Claim(string? name, string option)
    {
        if (name is null)
            return TablePlan.None;

        int column = columns.Choose(name, option);
        if (claims.TryGetValue(column, out string? earlier) && earlier != option)
            throw context.Fault($"it is given to both {earlier} and {option}.", column: columns.Names[column]);

        claims[column] = option;
        return column;
    }

    /// <summary>
    /// They tend to hold workings, which may give the target away. One that an option names is wanted.
    /// </summary>
    private void LeaveOutHiddenColumns()
    {
        List<string> names = plan.Features.FindAll(IsLeftOutAsHidden).ConvertAll(column => columns.Names[column]);
        if (names.Count == 0)
            return;

        plan.Features.RemoveAll(IsLeftOutAsHidden);
        string count = Wording.Count(names.Count, "hidden column");
        context.Note($"Left out {count}: {Wording.List(names)}. To make a feature of one, unhide it.");
    }

    private bool IsLeftOutAsHidden(int column) =>
        columns.Hidden?.Contains(column) == true
        && !claims.ContainsKey(column)
        && context.Formula?.Names.Any(name => columns.Find(name) == column) != true;

    /// <summary>A column that is given as categorical is passed over.</summary>
    private void TakeLastFeatureAsTarget()
    {
        int last = plan.Features.FindLastIndex(column => !plan.Categorical.Contains(column));
        if (last < 0)
            return;

        plan.Target = plan.Features[last];
        plan.Features.RemoveAt(last);
        claims[plan.Target] = "--target";
    }

    private void RequireTargetAndFeature()
    {
        if (plan.Features.Count > 0 && !LacksTarget)
            return;

        string advice = columns.Data.Count == 1 ? " If the fields were not split, give --delimiter." : "";
        if (columns.Data.Exists(IsLeftOutAsHidden))
            advice = " A hidden column is used only if an option names it.";
        throw context.Fault(
            $"a fit needs a target and at least one feature, and the columns are {columns.ListNames()}.{advice}"
        );
    }

    /// <summary>A feature of text is categorical, until <see cref="TableReview"/> has seen all its rows.</summary>
    private void GuessCategories(List<int> features)
    {
        foreach (int column in features)
        {
            if (plan.Categorical.Contains(column))
                continue;

            CellKind kind = columns.Kinds[column];
            if (kind is CellKind.Text or CellKind.Category or CellKind.Indicator)
                plan.Categorical.Add(column);
            if (kind == CellKind.Text)
                plan.GuessedCategorical.Add(column);
            if (kind is CellKind.Empty or CellKind.Missing)
                plan.Undecided.Add(column);
        }
    }
}
