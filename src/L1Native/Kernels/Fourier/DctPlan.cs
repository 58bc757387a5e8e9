using System.Numerics;
using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// The orthonormal DCT-II of one length, in O(n log n). Threads may share a plan, and warm calls allocate nothing.
/// </summary>
internal sealed class DctPlan
{
    /// <summary>Beyond this, the convolution behind an odd length would not fit one array.</summary>
    public const int MaxLength = 1 << 28;

    private readonly DctBins transform;

    // Built at first use, since solvers need only their own rows. Threads that race here build equal tables.
    private DctRows? forward;
    private DctRows? inverse;

    public DctPlan(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, MaxLength);

        transform = BinsFor(length);
    }

    public int Length => transform.Length;

    public void Forward(ReadOnlySpan<double> x, Span<double> spectrum)
    {
        forward ??= All(DctRows.Order.ByNeighbours);
        forward.Apply(x, spectrum);
    }

    public void Inverse(ReadOnlySpan<double> spectrum, Span<double> x)
    {
        inverse ??= All(DctRows.Order.ByBins);
        inverse.ApplyAdjoint(spectrum, x);
    }

    /// <summary>The partial transform onto some rows, in the order given.</summary>
    public DctRows Select(ReadOnlySpan<int> rows) => new(transform, rows, DctRows.Order.ByBins);

    private static DctBins BinsFor(int length)
    {
        if (BitOperations.IsPow2(length))
            return length >= 2 * Fft.MinLength ? new PowerOfTwoBins(length) : new ChirpBins(length);
        return StripFft.Supports(length) ? new MixedRadixBins(length) : new ChirpBins(length);
    }

    // This runs once, so it stays out of the hot methods that inline its callers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private DctRows All(DctRows.Order order) => new(transform, [.. Enumerable.Range(0, Length)], order);
}
