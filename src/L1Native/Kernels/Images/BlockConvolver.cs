using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Convolution of a signal by overlap-save: FFTs of overlapping blocks, which stay in the cache. The kernel is real, so
/// the real and imaginary parts of a strip each carry their own blocks.
/// </summary>
internal sealed unsafe class BlockConvolver : IConvolver
{
    /// <summary>
    /// A block gives about this many kernels' worth of the result, so that the overlaps waste little.
    /// </summary>
    private const long KernelsPerBlock = 5;

    private readonly FourierPasses passes = FourierPasses.Best;
    private readonly ImageShape shape;
    private readonly int reach;
    private readonly StripFft fft;

    /// <summary>The kernel's transform in each lane, with the factor that makes the adjoint FFT an inverse.</summary>
    private readonly AlignedBuffer response;

    public BlockConvolver(ImageShape shape, double[] kernel)
    {
        this.shape = shape;
        reach = kernel.Length / 2;
        int leastKept = (int)Math.Min(KernelsPerBlock * kernel.Length, shape.Width / Lines.PerStrip + 1);
        fft = new StripFft(StripFft.SupportedFrom(leastKept + 2 * reach));

        response = new AlignedBuffer(checked(Lines.PerStrip * fft.Length));
        for (int j = 0; j < kernel.Length; j++)
        {
            int element = ImageShape.Wrap(j - reach, fft.Length);
            response.Span.Slice(Lines.PerStrip * element, passes.Width).Fill(kernel[j] / fft.Length);
        }

        fft.Transform(response.Start, FftDirection.Forward);
    }

    /// <summary>The samples of the result that each block gives.</summary>
    private int Kept => fft.Length - 2 * reach;

    public void Convolve(ReadOnlySpan<double> x, Span<double> result, FftDirection direction)
    {
        fixed (double* source = x)
        {
            var job = new Job(this, new Plane(source, shape), result, direction);
            ThreadTeam.Run(ref job, shape.Parts);
        }
    }

    /// <summary>Convolves the blocks from one that gives a certain sample on, as many as a strip holds.</summary>
    [MethodImpl(Simd.Hot)]
    private void ConvolveStrip(Plane signal, int start, Span<double> result, FftDirection direction)
    {
        using var blocks = new Scratch(response.Length);
        using var strip = new Scratch(response.Length);
        int count = Math.Min(Lines.PerStrip, (result.Length - start + Kept - 1) / Kept);
        for (int k = 0; k < count; k++)
            signal.CopyWrapped(new Segment(0, start + k * Kept, Kept).Widened(reach), blocks.Start + k * fft.Length);

        var lines = Lines.Rows(blocks.Start, count, fft.Length);
        passes.ReadLines(lines, fft.Length, strip.Start);
        fft.Filter(strip.Start, response.Start, direction);
        passes.WriteLines(strip.Start, fft.Length, lines);

        for (int k = 0; k < count; k++)
        {
            Span<double> rest = result[(start + k * Kept)..];
            blocks.Span.Slice(k * fft.Length + reach, Math.Min(Kept, rest.Length)).CopyTo(rest);
        }
    }

    private readonly ref struct Job(BlockConvolver owner, Plane signal, Span<double> result, FftDirection direction)
        : IParallelJob
    {
        private readonly Span<double> result = result;

        public void Run(int part, int parts)
        {
            int perStrip = Lines.PerStrip * owner.Kept;
            (int from, int to) = ThreadTeam.Share(result.Length, part, parts, multiple: perStrip);
            for (int start = from; start < to; start += perStrip)
                owner.ConvolveStrip(signal, start, result, direction);
        }
    }
}
