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
}
