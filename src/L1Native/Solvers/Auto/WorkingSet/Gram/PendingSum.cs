using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// A sum of multiples of sparse lines, which a gradient has yet to receive. It is in single precision, so that it stays
/// in the first cache, and has a unit that keeps it in range.
/// </summary>
internal sealed class PendingSum(int capacity)
{
    /// <summary>A multiple may pass the unit by this factor, and still be in the range of floats.</summary>
    private const double WidestSpread = 1e15;

    private readonly ArraySegment<float> values = FloatVectors.Allocate(capacity);
    private double unit;

    public double this[int index]
    {
        [MethodImpl(Simd.Inline)]
        get => unit * values[index];
    }

    /// <summary>Whether a multiple is so large that the sum so far must first be moved on.</summary>
    [MethodImpl(Simd.Inline)]
    public bool IsTooFineFor(double multiple) => Math.Abs(multiple) > WidestSpread * unit;

    [MethodImpl(Simd.Hot)]
    public void Add(double multiple, ReadOnlySpan<Entry> line)
    {
        if (multiple == 0)
            return;
        if (unit == 0)
            unit = Math.Abs(multiple);

        GrowingLines.AddScaled((float)(multiple / unit), line, ref Simd.Start<float>(values, capacity));
    }

    /// <summary>Adds the sum, with each entry times its scale, to a gradient, and starts again from 0.</summary>
    public void MoveInto(Span<double> gradient, ReadOnlySpan<double> scales)
    {
        if (unit == 0)
            return;

        using var widened = new Scratch(scales.Length);
        FloatVectors.Widen(unit, values, widened.Span);
        Vectors.AddProduct(1, widened.Span, scales, gradient);
        values.AsSpan(0, scales.Length).Clear();
        unit = 0;
    }
}
