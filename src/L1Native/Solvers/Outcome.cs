namespace L1Native;

/// <summary>The figures behind a <see cref="SolveReport"/>, which documents each.</summary>
internal readonly record struct Outcome(
    SolveStatus Status,
    double Objective,
    double Lambda,
    int Nonzeros,
    Residuals Residuals,
    double Tolerance,
    Certificate Certificate,
    long Iterations,
    WorkCounts Work,
    TimeSpan Elapsed
)
{
    public double? Gap { get; init; }

    public double? FirstResidual { get; init; }

    /// <summary>Whether the solve ran out of steps or digits.</summary>
    public bool FellShort => Status is SolveStatus.Stalled or SolveStatus.IterationLimit;

    public string[] WarnIfGapIsUnused(SolverOptions options) =>
        options.GapTolerance is not null && Status == SolveStatus.Converged && (Gap is null || !options.StopsOnGap)
            ?
            [
                "Since only the automatic solver stops on a gap, and only on a convex problem with lambda above 0, "
                    + "the gap tolerance had no effect.",
            ]
            : [];

    /// <summary>Says so if a solve that was to stop on its gap has stalled short of that.</summary>
    public string[] WarnIfUnproved(SolverOptions options)
    {
        if (Status != SolveStatus.Stalled || !options.StopsOnGap || Gap is not double gap)
            return [];

        return
        [
            FormattableString.Invariant($"Rounding kept the answer at lambda {Lambda:G4} from being proved: ")
                + FormattableString.Invariant($"its objective may be {gap:G2} too high."),
        ];
    }
}
