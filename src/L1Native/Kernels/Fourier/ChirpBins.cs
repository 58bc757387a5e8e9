using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace L1Native.Kernels;

/// <summary>
/// The bins of any length, by Bluestein's method: a DFT is a convolution with a chirp, which power-of-two FFTs do. An even length
/// packs two samples into each complex point. An odd one cannot, but needs only the lower half of the frequencies.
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
        chirp = new Complex[points];
        for (long m = 0; m < points; m++)
            chirp[m] = HalfTurns(-(double)(m * m % (2L * points)) / points);

        fft = new Fft(Math.Max(Fft.MinLength, (int)BitOperations.RoundUpToPowerOf2((uint)(points + Count - 1))));
        response = new AlignedBuffer(2 * fft.Length);
        for (int lag = 1 - points; lag < Count; lag++)
        {
            Store(Complex.Conjugate(chirp[Math.Abs(lag)]) / fft.Length, response.Start, lag & (fft.Length - 1));
        }

        fft.Transform(response.Start, blocks: 1, adjoint: false);
    }

    [MethodImpl(Simd.Hot)]
    public override void Analyze(double* x, double* bins)
    {
        using var scratch = new Scratch(2 * fft.Length);
        double* work = ClearedFrom(chirp.Length, scratch);
        for (int m = 0; m < chirp.Length; m++)
        {
            Store(
                packed
                    ? new Complex(x[Sample(2 * m)], x[Sample(2 * m + 1)]) * chirp[m]
                    : Scaled(chirp[m], x[Sample(m)]),
                work,
                m
            );
        }

        Convolve(work, adjoint: false);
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
        Convolve(work, adjoint: true);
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
        Complex weight = Phase(row) * Scale(row);
        (int bin, double sign) = row < Count ? (row, -1) : (Length - row, 1);
        return new(Vector128.Create(weight.Real, sign * weight.Imaginary), default, bin, bin);
    }

    [MethodImpl(Simd.Inline)]
    private static Complex Scaled(Complex value, double factor) => new(value.Real * factor, value.Imaginary * factor);

    /// <summary>Which sample stands at an index of Makhoul's order.</summary>
    [MethodImpl(Simd.Inline)]
    private int Sample(int index) => index < Count ? 2 * index : 2 * (Length - index) - 1;

    private double* ClearedFrom(int element, Scratch scratch)
    {
        scratch.Span[(2 * (element & -passes.Width))..].Clear();
        return scratch.Start;
    }

    private void Convolve(double* work, bool adjoint)
    {
        fft.Transform(work, blocks: 1, adjoint: false);
        passes.Multiply(work, response.Start, fft.Length, adjoint);
        fft.Transform(work, blocks: 1, adjoint: true);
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
        (work[0], work[passes.Width]) = (value.Real, value.Imaginary);
    }
}
