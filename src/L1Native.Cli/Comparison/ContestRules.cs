namespace L1Native.Cli;

/// <summary>How compare solves each problem.</summary>
/// <param name="Backends">The BLAS libraries to try.</param>
/// <param name="Threads">The threads of every solve, or null for one on each processor.</param>
/// <param name="Repeats">The solves on each operator and BLAS, of which the fastest counts.</param>
/// <param name="MemoryLimit">The most bytes that a copy of the operator may take.</param>
internal sealed record ContestRules(IReadOnlyList<Backend> Backends, int? Threads, int Repeats, long MemoryLimit)
{
    public CancellationToken Cancellation { get; init; }

    public bool IsCancelled => Cancellation.IsCancellationRequested;
}
