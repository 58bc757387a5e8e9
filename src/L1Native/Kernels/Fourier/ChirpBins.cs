using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace L1Native.Kernels;

/// <summary>
/// The bins of any length, by Bluestein's method: a DFT is a convolution with a chirp, which power-of-two FFTs do. An
/// even length packs two samples into each complex point. An odd one cannot, but needs only the lower half of the
/// frequencies.
/// </summary>
internal sealed unsafe class ChirpBins : DctBins
{
    private readonly FourierPasses passes = FourierPasses.Best;
    private readonly bool packed;
    private readonly Complex[] chirp;
    private readonly Fft fft;
    private readonly AlignedBuffer response;

    public ChirpBins(int length)
        : base(length, (length + 1) / 2)
    {
        packed = length % 2 == 0;
        int points = packed ? length / 2 : length;
        chirp = Chirp(points);

        // The convolution is circular, so it needs room for every lag between a point and a bin.
        int lags = points + Count - 1;
        fft = new Fft(Math.Max(Fft.MinLength, (int)BitOperations.RoundUpToPowerOf2((uint)lags)));
        response = FrequencyResponse();
    }

    [MethodImpl(Simd.Hot)]
    public override void Analyze(double* x, double* bins)
    {
        using var scratch = new Scratch(2 * fft.Length);
        double* work = ClearedFrom(chirp.Length, scratch);
        for (int m = 0; m < chirp.Length; m++)
        {
            Complex point = packed
                ? new Complex(x[Sample(2 * m)], x[Sample(2 * m + 1)]) * chirp[m]
                : Scaled(chirp[m], x[Sample(m)]);
            Store(point, work, m);
        }

        Convolve(work, FftDirection.Forward);

        for (int k = 0; k < Count; k++)
            ((Complex*)bins)[k] = Load(work, k) * chirp[k];
    }

    [MethodImpl(Simd.Hot)]
    public override void Synthesize(double* bins, double* x)
    {
        using var scratch = new Scratch(2 * fft.Length);
        double* work = ClearedFrom(Count, scratch);
        for (int k = 0; k < Count; k++)
            Store(((Complex*)bins)[k] * Complex.Conjugate(chirp[k]), work, k);

        Convolve(work, FftDirection.Adjoint);

        for (int m = 0; m < chirp.Length; m++)
        {
            Complex point = Load(work, m) * Complex.Conjugate(chirp[m]);
            x[Sample(packed ? 2 * m : m)] = point.Real;
            if (packed)
                x[Sample(2 * m + 1)] = point.Imaginary;
        }
    }

    public override DctTap Tap(int row)
    {
        if (packed)
            return PackedTap(row, row % Count, (Length - row) % Count);

        // A real signal's upper frequencies are the conjugates of its lower ones.
        bool lower = row < Count;
        int bin = lower ? row : Length - row;
        Complex weight = Phase(row, Length) * Scale(row, Length);
        return new(Vector128.Create(weight.Real, lower ? -weight.Imaginary : weight.Imaginary), default, bin, bin);
    }

    /// <summary>
    /// exp(-i pi m^2 / points). Whole turns are taken off in integers, which keeps the angle's digits.
    /// </summary>
    public static Complex[] Chirp(int points)
    {
        var chirp = new Complex[points];
        for (long m = 0; m < points; m++)
            chirp[m] = HalfTurns(-(double)(m * m % (2L * points)) / points);
        return chirp;
    }

    [MethodImpl(Simd.Inline)]
    private static Complex Scaled(Complex value, double factor) => new(value.Real * factor, value.Imaginary * factor);

    [MethodImpl(Simd.Inline)]
    private int Sample(int index) => (int)DctGrid.MakhoulSample(index, Length);

    /// <summary>The FFT of the conjugate chirp, with the factor that makes the adjoint FFT an inverse.</summary>
    private AlignedBuffer FrequencyResponse()
    {
        var kernel = new AlignedBuffer(2 * fft.Length);
        for (int lag = 1 - chirp.Length; lag < Count; lag++)
            Store(Complex.Conjugate(chirp[Math.Abs(lag)]) / fft.Length, kernel.Start, lag & (fft.Length - 1));
        fft.Transform(kernel.Start, blocks: 1, FftDirection.Forward);
        return kernel;
    }

    /// <summary>Zeroes split data from the vector that holds an element on, and returns the data's start.</summary>
    private double* ClearedFrom(int element, Scratch scratch)
    {
        scratch.Span[(2 * (element & -passes.Width))..].Clear();
        return scratch.Start;
    }

    private void Convolve(double* work, FftDirection direction)
    {
        fft.Transform(work, blocks: 1, FftDirection.Forward);
        passes.Multiply(work, response.Start, fft.Length, direction);
        fft.Transform(work, blocks: 1, FftDirection.Adjoint);
    }

    [MethodImpl(Simd.Inline)]
    private Complex Load(double* work, int element)
    {
        work += passes.SplitIndex(element);
        return new Complex(work[0], work[passes.Width]);
    }

    [MethodImpl(Simd.Inline)]
    private void Store(Complex value, double* work, int element)
    {
        work += passes.SplitIndex(element);
        work[0] = value.Real;
        work[passes.Width] = value.Imaginary;
    }
}
