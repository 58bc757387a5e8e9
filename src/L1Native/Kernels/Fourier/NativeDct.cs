using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using L1Native.Blas;

namespace L1Native.Kernels;

/// <summary>
/// Some rows of the orthonormal DCT-II on MKL's real DFT, by Makhoul's method. The even samples go first and the odd
/// ones follow in reverse. Each row is then a mix of the two parts of one bin.
/// </summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "An operator has no end of life but collection, which frees the handle."
)]
internal sealed unsafe class NativeDct : ILineTransform
{
    private readonly int length;
    private readonly MklFourier fourier;
    private readonly Tap[] taps;

    public NativeDct(BlasLibrary library, int length, int[] rows)
    {
        Library = library;
        this.length = length;
        fourier = new MklFourier(library, length);
        taps = Array.ConvertAll(rows, TapOf);
    }

    public BlasLibrary Library { get; }

    private int BufferLength => 2 * (length / 2 + 1);

    [MethodImpl(Simd.Hot)]
    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        using var buffer = new Scratch(BufferLength);
        double* parts = buffer.Start;
        for (int k = 0; k < length / 2; k++)
        {
            parts[k] = x[2 * k];
            parts[length - 1 - k] = x[2 * k + 1];
        }

        if (length % 2 == 1)
            parts[length / 2] = x[^1];

        fourier.Forward(parts);
        for (int i = 0; i < taps.Length; i++)
        {
            Tap tap = taps[i];
            result[i] = tap.Real * parts[2 * tap.Bin] + tap.Imaginary * parts[2 * tap.Bin + 1];
        }
    }

    [MethodImpl(Simd.Hot)]
    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        using var buffer = new Scratch(BufferLength);
        buffer.Span.Clear();
        double* parts = buffer.Start;
        for (int i = 0; i < taps.Length; i++)
        {
            // The backward DFT counts a bin twice, unless it is its own mirror image.
            Tap tap = taps[i];
            double value = IsOwnMirror(tap.Bin) ? y[i] : y[i] / 2;
            parts[2 * tap.Bin] += tap.Real * value;
            parts[2 * tap.Bin + 1] += tap.Imaginary * value;
        }

        fourier.Backward(parts);
        for (int k = 0; k < length / 2; k++)
        {
            result[2 * k] = parts[k];
            result[2 * k + 1] = parts[length - 1 - k];
        }

        if (length % 2 == 1)
            result[^1] = parts[length / 2];
    }

    /// <summary>For a transform with all its rows. MKL wants a line whole, so each strip is spread out first.</summary>
    public void Transform(Lines source, Lines target, int from, int to, FftDirection direction)
    {
        FourierPasses passes = FourierPasses.Best;
        using var strip = new Scratch(Lines.PerStrip * length);
        using var spread = new Scratch(Lines.PerStrip * length);
        for (int index = from; index < to; index++)
        {
            var lines = Lines.Rows(spread.Start, source.Strip(index).Count, length);
            passes.ReadLines(source.Strip(index), length, strip.Start);
            passes.WriteLines(strip.Start, length, lines);
            for (int k = 0; k < lines.Count; k++)
            {
                Span<double> line = spread.Span.Slice(k * length, length);
                if (direction == FftDirection.Forward)
                    Apply(line, line);
                else
                    ApplyAdjoint(line, line);
            }

            passes.ReadLines(lines, length, strip.Start);
            passes.WriteLines(strip.Start, length, target.Strip(index));
        }
    }

    private bool IsOwnMirror(int bin) => bin == 0 || 2 * bin == length;

    private Tap TapOf(int row)
    {
        double scale = DctBins.Scale(row, length);
        (double sine, double cosine) = double.SinCosPi(row / (2.0 * length));

        // A bin beyond the middle is the conjugate of its mirror image.
        int bin = Math.Min(row, length - row);
        double imaginary = bin == row ? sine : -sine;
        return new Tap(bin, scale * cosine, IsOwnMirror(bin) ? 0 : scale * imaginary);
    }

    /// <summary>A row's bin, and its weights on that bin's two parts.</summary>
    private readonly record struct Tap(int Bin, double Real, double Imaginary);
}
