using System.Numerics;
using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// How two real coefficients, and their inverse, come from the bins of one frequency and its opposite.
/// </summary>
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
    private readonly RealFrequency[] frequencies;

    /// <summary>The order in which the FFT takes the samples, or null for their own.</summary>
    private readonly int[]? order;
    private readonly int[]? inverseOrder;

    private RealStripFft(int length, int[]? order, int coefficients, Func<int, (int, int, Complex)> outputsOf)
    {
        Length = length;
        this.order = order;
        inverseOrder = order is null ? null : [.. Enumerable.Range(0, length).OrderBy(j => order[j])];
        fft = StripFft.Supports(length) ? new StripFft(length) : new ChirpStripFft(length);
        Coefficients = coefficients;
        frequencies = new RealFrequency[length / 2 + 1];
        for (int k = 0; k < frequencies.Length; k++)
        {
            (int first, int second, Complex multiple) = outputsOf(k);
            int mirror = fft.Position((length - k) % length);
            Complex inverse = Complex.Conjugate(1 / (multiple * length));
            frequencies[k] = new(fft.Position(k), mirror, first, second, multiple / 2, inverse);
        }
    }

    public int Length { get; }

    public int Coefficients { get; }

    /// <summary>The doubles that a strip needs. It has room for a coefficient that is always 0.</summary>
    private int StripLength => Lines.PerStrip * (Coefficients + 1);

    /// <summary>The orthonormal DCT-II, by Makhoul's method.</summary>
    public static RealStripFft Cosine(int length)
    {
        int[] order = [.. Enumerable.Range(0, length).Select(j => (int)DctGrid.MakhoulSample(j, length))];
        return new(length, order, length, k => (k, length - k, DctBins.Scale(k, length) * DctBins.Phase(k, length)));
    }

    /// <summary>
    /// The DFT's lower half, laid out as split data is, so that a run of its columns is a complex strip.
    /// </summary>
    public static RealStripFft Fourier(int length)
    {
        FourierPasses passes = FourierPasses.Best;
        int coefficients = (length / 2 / passes.Width + 1) * Lines.PerStrip;
        return new(length, order: null, coefficients, k =>
            (passes.SplitIndex(k), passes.SplitIndex(k) + passes.Width, 1)
        );
    }

    /// <summary>The adjoint direction gives the inverse.</summary>
    [MethodImpl(Simd.Hot)]
    public void Transform(Lines source, Lines target, int from, int to, FftDirection direction)
    {
        using var strip = new Scratch(StripLength);
        using var bins = new Scratch(Lines.PerStrip * fft.Room);

        // Some coefficients belong to no frequency, and stay 0.
        strip.Span.Clear();
        for (int index = from; index < to; index++)
        {
            if (direction == FftDirection.Forward)
                Transform(source.Strip(index), target.Strip(index), strip, bins);
            else
                Invert(source.Strip(index), target.Strip(index), strip, bins);
        }
    }

    private void Transform(Lines source, Lines target, Scratch strip, Scratch bins)
    {
        passes.ReadLines(source, Length, order is null ? bins.Start : strip.Start);
        if (order is not null)
            passes.Reorder(strip.Start, order, bins.Start);
        fft.Transform(bins.Start, FftDirection.Forward);
        passes.Separate(bins.Start, frequencies, strip.Start);
        passes.WriteLines(strip.Start, Coefficients, target);
    }

    private void Invert(Lines source, Lines target, Scratch strip, Scratch bins)
    {
        passes.ReadLines(source, Coefficients, strip.Start);
        passes.Combine(strip.Start, frequencies, bins.Start);
        fft.Transform(bins.Start, FftDirection.Adjoint);
        if (inverseOrder is not null)
            passes.Reorder(bins.Start, inverseOrder, strip.Start);
        passes.WriteLines(inverseOrder is null ? bins.Start : strip.Start, Length, target);
    }
}
