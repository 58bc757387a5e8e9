using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Tells long kernels when to give up. Any thread may ask.</summary>
internal interface IStopSignal
{
    bool IsOverdue { get; }
}

/// <summary>
/// Ends a stage that would run far past its call's deadline. The call catches it, and reports what it has.
/// </summary>
internal sealed class InterruptedException : OperationCanceledException;

/// <summary>
/// Solvers look at their deadline between steps, but on large data one product or factorisation takes seconds. So
/// kernels report their work here as they go, and are thrown out once the call's signal is overdue.
/// </summary>
internal static class Interruption
{
    /// <summary>About a millisecond of entries, beside which a look at the clock costs nothing.</summary>
    private const long WorkPerLook = 1 << 20;

    /// <summary>
    /// A blocked product does this many multiply-adds in the time that a pass takes to read one entry.
    /// </summary>
    private const long ProductsPerEntry = 8;

    [ThreadStatic]
    private static long workSinceLook;

    [MethodImpl(Simd.Inline)]
    public static void CountEntries(long entries)
    {
        workSinceLook += entries;
        if (workSinceLook >= WorkPerLook)
            Look();
    }

    [MethodImpl(Simd.Inline)]
    public static void CountProducts(long multiplyAdds) => CountEntries(multiplyAdds / ProductsPerEntry);

    private static void Look()
    {
        workSinceLook = 0;
        if (ComputeScope.Current.Stop is { IsOverdue: true })
            throw new InterruptedException();
    }
}
