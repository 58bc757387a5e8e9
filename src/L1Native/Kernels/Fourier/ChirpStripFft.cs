using System.Numerics;
using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>The DFTs of a strip at any length, by Bluestein's method, as in <see cref="ChirpBins"/>.</summary>
internal sealed unsafe class ChirpStripFft : IStripFft
{
    private readonly FourierPasses passes = FourierPasses.Best;
    private readonly int length;
    private readonly StripFft fft;
    private readonly AlignedBuffer chirp;
    private readonly AlignedBuffer response;

    public ChirpStripFft(int length)
    {
        this.length = length;
        fft = new StripFft(StripFft.SupportedFrom(2 * length - 1));
        chirp = new AlignedBuffer(Lines.PerStrip * length);
        response = new AlignedBuffer(Lines.PerStrip * Room);

        Complex[] factors = ChirpBins.Chirp(length);
        for (int m = 0; m < length; m++)
        {
            FillLanes(chirp, m, factors[m]);
            FillLanes(response, m, Complex.Conjugate(factors[m]) / Room);
            FillLanes(response, (Room - m) % Room, Complex.Conjugate(factors[m]) / Room);
        }

        fft.Transform(response.Start, FftDirection.Forward);
    }

    public int Room => fft.Length;

    public int Position(int frequency) => frequency;

    [MethodImpl(Simd.Hot)]
    public void Transform(double* strip, FftDirection direction)
    {
        passes.Twiddle(strip, chirp.Start, length * passes.Width, direction);
        new Span<double>(strip + chirp.Length, response.Length - chirp.Length).Clear();
        fft.Filter(strip, response.Start, direction);
        passes.Twiddle(strip, chirp.Start, length * passes.Width, direction);
        GC.KeepAlive(this);
    }

    private void FillLanes(AlignedBuffer strip, int element, Complex value)
    {
        Span<double> parts = strip.Span.Slice(Lines.PerStrip * element, Lines.PerStrip);
        parts[..passes.Width].Fill(value.Real);
        parts[passes.Width..].Fill(value.Imaginary);
    }
}
