using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// The periodic orthonormal wavelet transform of an image or a signal. Each level is one pass: a stretch of a row is
/// filtered across the rows, and then along itself while it is still in the cache.
/// </summary>
internal sealed unsafe class ImageWavelet
{
    private readonly ImageShape shape;
    private readonly int levels;
    private readonly FilterBank analysis;
    private readonly FilterBank synthesis;

    public ImageWavelet(ImageShape shape, ReadOnlySpan<double> scalingFilter, int levels)
    {
        this.shape = shape;
        this.levels = levels;
        analysis = FilterBank.Analysis(scalingFilter);
        synthesis = analysis.Transposed();
    }

    public void Transform(ReadOnlySpan<double> x, Span<double> result, FftDirection direction)
    {
        // The coarse images between two levels take turns in two buffers.
        using var coarse = new Scratch(ShapeAt(1).Pixels + ShapeAt(2).Pixels);
        fixed (double* source = x)
        fixed (double* target = result)
        {
            bool analyses = direction == FftDirection.Forward;
            var image = new Plane(analyses ? source : target, shape);
            var coefficients = new Plane(analyses ? target : source, shape);
            for (int step = 0; step < levels; step++)
            {
                int level = analyses ? step : levels - 1 - step;
                Plane fine = level == 0 ? image : Between(level, coarse.Start);
                Plane low =
                    level + 1 == levels ? coefficients.Part(0, 0, ShapeAt(levels)) : Between(level + 1, coarse.Start);
                var job = new LevelJob(analyses ? analysis : synthesis, fine, low, coefficients, direction);
                ThreadTeam.Run(ref job, ShapeAt(level).Parts);
            }
        }
    }

    private ImageShape ShapeAt(int level) => new(Math.Max(1, shape.Height >> level), shape.Width >> level);

    private Plane Between(int level, double* buffers) =>
        new(level % 2 == 1 ? buffers : buffers + ShapeAt(1).Pixels, ShapeAt(level));

    /// <summary>One level, between a fine image and its four bands, or a signal and its two.</summary>
    private readonly struct LevelJob(FilterBank bank, Plane fine, Plane low, Plane coefficients, FftDirection direction)
        : IParallelJob
    {
        private int RowsPerPair => fine.Height == 1 ? 1 : 2;

        private FilterBank BankAcross => fine.Height == 1 ? FilterBank.Identity : bank;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            int room = Math.Min(Segments.Longest, low.Width) + 2 * bank.Reach;
            using var channels = new Scratch(2 * room);
            using var samples = new Scratch(2 * room);
            var segments = new Segments(low.Height, low.Width);
            (int from, int to) = segments.Share(part, parts);
            for (int index = from; index < to; index++)
            {
                for (int half = 0; half < RowsPerPair; half++)
                {
                    if (direction == FftDirection.Forward)
                        Analyse(segments[index], half, samples.Start, channels.Start, channels.Start + room);
                    else
                        Synthesise(segments[index], half, samples.Start, channels.Start, channels.Start + room);
                }
            }
        }

        /// <summary>The band that is low (0) or high (1) across the rows, and along them.</summary>
        [MethodImpl(Simd.Inline)]
        private Plane Band(int across, int along) =>
            across + along == 0
                ? low
                : coefficients.Part(across * low.Height, along * low.Width, new(low.Height, low.Width));

        [MethodImpl(Simd.Hot)]
        private void Analyse(Segment segment, int half, double* samples, double* evens, double* odds)
        {
            (int row, int from, int length) = segment;
            int reach = bank.Reach;
            var stretch = new Segment(row, 2 * from, 2 * length).Widened(2 * reach);
            BankAcross.Across(half, fine.Alternate(0), fine.Alternate(1), stretch, samples);
            FourierPasses.Best.Deinterleave(samples, length + 2 * reach, evens, odds);
            bank.Along(0, evens + reach, odds + reach, Band(half, 0).Row(row) + from, length);
            bank.Along(1, evens + reach, odds + reach, Band(half, 1).Row(row) + from, length);
        }

        [MethodImpl(Simd.Hot)]
        private void Synthesise(Segment segment, int parity, double* samples, double* lows, double* highs)
        {
            (int row, int from, int length) = segment;
            int reach = bank.Reach;
            Segment stretch = segment.Widened(reach);
            BankAcross.Across(parity, Band(0, 0), Band(1, 0), stretch, lows);
            BankAcross.Across(parity, Band(0, 1), Band(1, 1), stretch, highs);
            bank.Along(0, lows + reach, highs + reach, samples, length);
            bank.Along(1, lows + reach, highs + reach, samples + length, length);
            FourierPasses.Best.Interleave(samples, samples + length, length, fine.Row(2 * row + parity) + 2 * from);
        }
    }
}
