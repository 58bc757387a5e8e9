using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// Dense lines as 16-bit integers, scaled to each line's largest entry. Word i holds element i in its low half, and
/// element i of the vector's second half in its high half, so unpacking takes a shift or a mask and no shuffle.
/// </summary>
internal sealed class CompactDenseLines : CompactLines
{
    public const int HalfBits = 16;
    public const int LowHalf = (1 << HalfBits) - 1;

    /// <summary>An entry is unpacked into a word's high half, and so reads as this many times its value.</summary>
    private const double HighHalfUnit = 1 << HalfBits;

    public override double Resolution => 2e-5;

    /// <summary>The distance between the values that a line's entries can have.</summary>
    public static double StepOf(in CompactLine line) => HighHalfUnit * line.Unit;

    public override ArraySegment<int> Reserve(LineStore store, int line) =>
        Take(FloatVectors.PaddedLength(store.Length) / 2);

    public override CompactLine Copy(
        LineStore store,
        int line,
        double shift,
        double scale,
        ReadOnlySpan<double> roots,
        ArraySegment<int> words
    )
    {
        using var entries = new Scratch(FloatVectors.PaddedLength(store.Length));
        entries.Span[store.Length..].Clear();
        WeightedSums sums = WeightedEntries.Write(store, line, .., shift, scale, roots, entries.Span);

        double step = sums.Largest / short.MaxValue;

        Pack(entries.Span, double.IsNormal(step) ? 1 / step : 0, words);
        return new CompactLine(words, step / HighHalfUnit, sums.Sum, sums.Squares);
    }

    public override double Dot(in CompactLine line, ReadOnlySpan<float> vector) => PackedPass.Dot(line, vector);

    public override void Add(in CompactLine line, double factor, Span<float> vector) =>
        PackedPass.Add(line, factor, vector);

    public override double AddThenDot(in CompactLine added, double factor, in CompactLine line, Span<float> vector) =>
        PackedPass.AddThenDot(added, factor, line, vector);

    [MethodImpl(Simd.Hot)]
    private static void Pack(ReadOnlySpan<double> entries, double factor, Span<int> words)
    {
        Span<Vector<int>> pairs = MemoryMarshal.Cast<int, Vector<int>>(words);
        ReadOnlySpan<Vector<double>> first = MemoryMarshal.Cast<double, Vector<double>>(entries[..words.Length]);
        ReadOnlySpan<Vector<double>> second = MemoryMarshal.Cast<double, Vector<double>>(entries[words.Length..]);
        for (int i = 0; i < pairs.Length; i++)
        {
            Vector<int> low = Round(first[2 * i] * factor, first[2 * i + 1] * factor);
            Vector<int> high = Round(second[2 * i] * factor, second[2 * i + 1] * factor);
            pairs[i] = (high << HalfBits) | (low & new Vector<int>(LowHalf));
        }
    }

    [MethodImpl(Simd.Inline)]
    public static Vector<int> Round(Vector<double> lower, Vector<double> upper) =>
        Vector.ConvertToInt32Native(Vector.Round(Vector.Narrow(lower, upper)));
}
