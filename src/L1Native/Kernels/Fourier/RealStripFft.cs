using System.Numerics;
using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>How two real coefficients, and their inverse, come from the bins of one frequency and its opposite.</summary>
internal readonly record struct RealFrequency(
    int Bin,
    int MirrorBin,
    int First,
    int Second,
    Complex Weight,
    Complex InverseWeight
);

/// <summary>
/// The DFT or the DCT of the real lines in a strip, in place. Two lines share one complex transform, and symmetry then
/// separates them. With V the DFT of a line, each frequency up to the middle gives the real part of a multiple of V,
/// and minus its imaginary part.
/// </summary>
internal sealed unsafe class RealStripFft : ILineTransform
{
    private readonly FourierPasses passes = FourierPasses.Best;
    private readonly IStripFft fft;
    private readonly int[] order;
    private readonly int[] inverseOrder;
    private readonly RealFrequency[] frequencies;

    private RealStripFft(int[] order, int coefficients, Func<int, (int First, int Second, Complex Multiple)> outputOf)
    {
        int length = order.Length;
        this.order = order;
        inverseOrder = new int[length];
        for (int j = 0; j < length; j++)
            inverseOrder[order[j]] = j;

        fft = StripFft.Supports(length) ? new StripFft(length) : new ChirpStripFft(length);
        Coefficients = coefficients;
        frequencies = new RealFrequency[length / 2 + 1];
        for (int k = 0; k < frequencies.Length; k++)
        {
            (int first, int second, Complex multiple) = outputOf(k);
            int mirror = fft.Position((length - k) % length);
            Complex inverse = Complex.Conjugate(1 / (multiple * length));
            frequencies[k] = new(fft.Position(k), mirror, first, second, multiple / 2, inverse);
        }
    }

    public int Length => order.Length;

    public int Coefficients { get; }

    /// <summary>The doubles that a strip needs. It has room for a coefficient that is always 0.</summary>
    private int StripLength => Lines.PerStrip * (Coefficients + 1);

    /// <summary>The orthonormal DCT-II, by Makhoul's method.</summary>
    public static RealStripFft Cosine(int length)
    {
        int[] order = [.. Enumerable.Range(0, length).Select(j => (int)DctGrid.MakhoulSample(j, length))];
        return new(order, length, k => (k, length - k, DctBins.Scale(k, length) * DctBins.Phase(k, length)));
    }

    /// <summary>The DFT's lower half, laid out as split data is, so that lines of it make a complex strip.</summary>
    public static RealStripFft Fourier(int length)
    {
        FourierPasses passes = FourierPasses.Best;
        int coefficients = (length / 2 / passes.Width + 1) * Lines.PerStrip;
        int[] order = [.. Enumerable.Range(0, length)];
        return new(order, coefficients, k => (passes.SplitIndex(k), passes.SplitIndex(k) + passes.Width, 1));
    }

    /// <summary>The adjoint direction gives the inverse.</summary>
    [MethodImpl(Simd.Hot)]
    public void Transform(Lines source, Lines target, int from, int to, FftDirection direction)
    {
        bool inverts = direction == FftDirection.Adjoint;
        using var strip = new Scratch(StripLength);
        using var bins = new Scratch(Lines.PerStrip * fft.Room);
        for (int index = from; index < to; index++)
        {
            passes.ReadLines(source.Strip(index), inverts ? Coefficients : Length, strip.Start);
            strip.Span[(Lines.PerStrip * (inverts ? Coefficients : Length))..].Clear();
            if (inverts)
                Invert(strip.Start, bins.Start);
            else
                Transform(strip.Start, bins.Start);
            passes.WriteLines(strip.Start, inverts ? Length : Coefficients, target.Strip(index));
        }
    }

    private void Transform(double* strip, double* bins)
    {
        passes.Reorder(strip, order, bins);
        fft.Transform(bins, FftDirection.Forward);
        passes.Separate(bins, frequencies, strip);
    }

    private void Invert(double* strip, double* bins)
    {
        passes.Combine(strip, frequencies, bins);
        fft.Transform(bins, FftDirection.Adjoint);
        passes.Reorder(bins, inverseOrder, strip);
    }
}
