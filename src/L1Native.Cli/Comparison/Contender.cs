namespace L1Native.Cli;

/// <summary>A job that compare repeats on each form of its operator.</summary>
/// <param name="Operator">The operator as it was given.</param>
/// <param name="Loss">The loss.</param>
/// <param name="Options">The options of every run, but for its back end and its token.</param>
/// <param name="Solve">Runs the job on a form of the operator.</param>
internal sealed record Contender(
    ILinearOperator Operator,
    Loss Loss,
    SolverOptions Options,
    Func<ILinearOperator, SolverOptions, SolveReport> Solve
)
{
    public static Contender Of(Problem problem, SolverOptions options)
    {
        if (OperatorForms.StartsFromAdjoint(problem.Operator, problem.Loss))
            options = options with { Start = OperatorForms.AdjointStart(problem) };

        return new(problem.Operator, problem.Loss, options, (form, chosen) =>
            L1Solver.Minimize(new Problem(form, problem.Target, problem.Loss, problem.Lambda), chosen)
        );
    }

    public static Contender Of(DataSet data, FitOptions options)
    {
        FitOptions bound = options with
        {
            FeatureNames = data.Schema.FeatureNames,
            Weights = data.Weights ?? default,
            Offsets = data.Offsets ?? default,
            Events = data.Events ?? default,
            Entries = data.Entries ?? default,
            Strata = data.Strata ?? default,
            FoldIndices = data.Folds ?? default,
        };
        return new(data.Features, options.Loss, bound, (form, chosen) =>
            Lasso.Fit(form, data.Target.Span, (FitOptions)chosen)
        );
    }
}
