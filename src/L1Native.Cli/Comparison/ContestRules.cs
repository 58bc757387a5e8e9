namespace L1Native.Cli;

/// <summary>How compare solves each problem.</summary>
/// <param name="Options">The options of every solve.</param>
/// <param name="Backends">The BLAS libraries to try.</param>
/// <param name="Repeats">The solves on each operator and BLAS, of which the fastest counts.</param>
/// <param name="MemoryLimit">The most bytes that a copy of the operator may take.</param>
internal sealed record ContestRules(
    SolverOptions Options,
    IReadOnlyList<Backend> Backends,
    int Repeats,
    long MemoryLimit
)
{
    public bool IsCancelled => Options.CancellationToken.IsCancellationRequested;

    public ContestRules WithCancellation(CancellationToken token)
    {
        SolverOptions cancellable = Options with { CancellationToken = token };
        return this with { Options = cancellable };
    }
}
