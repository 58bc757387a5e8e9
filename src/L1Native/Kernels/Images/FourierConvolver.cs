using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Convolution by FFTs on a grid: real ones down its columns, and complex ones along its rows. The grid is the image,
/// extended periodically along any axis whose length does not suit the FFT. A signal is cut into overlapping blocks,
/// which are the grid's rows and need no transform across them.
/// </summary>
internal sealed unsafe class FourierConvolver : IConvolver, ILineTransform
{
    /// <summary>A block is about this many times the kernel, so that the overlaps waste little.</summary>
    private const int KernelsPerBlock = 6;

    private readonly FourierPasses passes = FourierPasses.Best;
    private readonly ImageShape shape;
    private readonly ImageShape grid;

    /// <summary>The rows above the image in the grid, and the columns before it.</summary>
    private readonly ImageShape margin;

    /// <summary>The pixels of the result that each row of the grid gives.</summary>
    private readonly int keptPerRow;

    private readonly RealStripFft? columnFft;
    private readonly StripFft rowFft;

    /// <summary>The rows that go through <see cref="rowFft"/>, two as one complex row.</summary>
    private readonly int spectrumRows;

    /// <summary>The kernel's transform, strip after strip. A signal's blocks share one strip.</summary>
    private readonly AlignedBuffer response;

    public FourierConvolver(ImageShape shape, double[][] kernel)
    {
        this.shape = shape;
        (int height, int top) = Extend(shape.Height, kernel.Length);
        (int width, int left) = Extend(shape.Width, kernel[0].Length);
        keptPerRow = shape.Width;
        if (shape.IsSignal && KernelsPerBlock * (long)kernel[0].Length < shape.Width)
        {
            left = kernel[0].Length / 2;
            width = StripFft.SupportedFrom(KernelsPerBlock * kernel[0].Length);
            keptPerRow = width - 2 * left;
            height = (shape.Width + keptPerRow - 1) / keptPerRow;
        }

        grid = new(height, width);
        margin = new(top, left);
        columnFft = shape.IsSignal ? null : RealStripFft.Fourier(height);
        rowFft = new StripFft(width);
        spectrumRows = columnFft?.Coefficients ?? height;
        response = TransformKernel(kernel);
    }

    private int StripLength => Lines.PerStrip * grid.Width;

    public void Convolve(ReadOnlySpan<double> x, Span<double> result, FftDirection direction)
    {
        bool isExtended = grid != shape;
        using var extended = new Scratch(isExtended ? grid.Pixels : 0);
        fixed (double* source = x)
        fixed (double* target = result)
        {
            if (isExtended)
            {
                Copy(source, extended.Start, FftDirection.Forward);
                ConvolveGrid(extended.Start, extended.Start, direction);
                Copy(target, extended.Start, FftDirection.Adjoint);
            }
            else
            {
                ConvolveGrid(source, target, direction);
            }
        }
    }

    /// <summary>Convolves each complex row with its own row of the kernel's transform.</summary>
    [MethodImpl(Simd.Hot)]
    void ILineTransform.Transform(Lines source, Lines target, int from, int to, FftDirection direction)
    {
        using var strip = new Scratch(StripLength);
        for (int index = from; index < to; index++)
        {
            passes.ReadLines(source.Strip(index), grid.Width, strip.Start);
            rowFft.Filter(strip.Start, response.Start + (columnFft is null ? 0 : index * StripLength), direction);
            passes.WriteLines(strip.Start, grid.Width, target.Strip(index));
        }

        GC.KeepAlive(this);
    }

    /// <summary>The grid's length along an axis, and its margin.</summary>
    private static (int Length, int Margin) Extend(int length, int kernelLength) =>
        StripFft.Supports(length) ? (length, 0) : (StripFft.SupportedFrom(length + kernelLength - 1), kernelLength / 2);

    private Lines Rows(double* start) => Lines.Rows(start, spectrumRows, grid.Width);

    private Lines Columns(double* start) => Lines.Columns(start, grid.Width, grid.Width);

    private void ConvolveGrid(double* source, double* target, FftDirection direction)
    {
        if (columnFft is null)
        {
            StripJob.Run(this, Rows(source), Rows(target), direction, grid.Parts);
            return;
        }

        using var spectrum = new Scratch(spectrumRows * grid.Width);
        StripJob.Run(columnFft, Columns(source), Columns(spectrum.Start), FftDirection.Forward, grid.Parts);
        StripJob.Run(this, Rows(spectrum.Start), Rows(spectrum.Start), direction, grid.Parts);
        StripJob.Run(columnFft, Columns(spectrum.Start), Columns(target), FftDirection.Adjoint, grid.Parts);
    }

    /// <summary>It has the factor that makes the rows' adjoint FFT an inverse.</summary>
    private AlignedBuffer TransformKernel(double[][] kernel)
    {
        int rows = columnFft is null ? Lines.PerStrip : spectrumRows;
        var spectrum = new AlignedBuffer(rows * grid.Width);
        if (columnFft is null)
        {
            for (int lane = 0; lane < passes.Width; lane++)
                PlaceAtOrigin(kernel[0], spectrum.Span.Slice(lane * grid.Width, grid.Width));
        }
        else
        {
            for (int i = 0; i < kernel.Length; i++)
            {
                int row = ImageShape.Wrap(i - kernel.Length / 2, grid.Height);
                PlaceAtOrigin(kernel[i], spectrum.Span.Slice(row * grid.Width, grid.Width));
            }

            StripJob.Run(columnFft, Columns(spectrum.Start), Columns(spectrum.Start), FftDirection.Forward, parts: 1);
        }

        var strips = new AlignedBuffer(spectrum.Length);
        var lines = Lines.Rows(spectrum.Start, rows, grid.Width);
        for (int index = 0; index < lines.Strips; index++)
        {
            passes.ReadLines(lines.Strip(index), grid.Width, strips.Start + index * StripLength);
            rowFft.Transform(strips.Start + index * StripLength, FftDirection.Forward);
        }

        GC.KeepAlive(spectrum.Storage);
        return strips;
    }

    private static void PlaceAtOrigin(double[] line, Span<double> row)
    {
        for (int j = 0; j < line.Length; j++)
            row[ImageShape.Wrap(j - line.Length / 2, row.Length)] = line[j] / row.Length;
    }

    /// <summary>Extends the image to the grid, or in the other direction cuts it out again.</summary>
    private void Copy(double* image, double* extended, FftDirection direction)
    {
        var job = new CopyJob(this, new Plane(image, shape), new Plane(extended, grid), direction);
        ThreadTeam.Run(ref job, grid.Parts);
    }

    private readonly struct CopyJob(FourierConvolver owner, Plane image, Plane grid, FftDirection direction)
        : IParallelJob
    {
        public void Run(int part, int parts)
        {
            (int top, int left) = owner.margin;
            (int from, int to) = ThreadTeam.Share(grid.Height, part, parts, multiple: 1);
            for (int row = from; row < to; row++)
            {
                (int imageRow, int start) = owner.shape.IsSignal ? (0, row * owner.keptPerRow) : (row - top, 0);
                if (direction == FftDirection.Forward)
                {
                    double* source = image.WrappedRow(imageRow);
                    WeightedSum.WriteWrapped(
                        &source,
                        [1],
                        image.Width,
                        new(row, start - left, grid.Width),
                        grid.Row(row)
                    );
                }
                else if (imageRow >= 0 && imageRow < image.Height)
                {
                    var kept = new Span<double>(grid.Row(row) + left, Math.Min(owner.keptPerRow, image.Width - start));
                    kept.CopyTo(new Span<double>(image.Row(imageRow) + start, kept.Length));
                }
            }
        }
    }
}
