namespace L1Native.Kernels;

/// <summary>
/// Convolution of an image by FFTs on a grid: real ones along its rows, and complex ones down its columns. The grid is
/// the image, extended periodically along any axis whose length does not suit the FFT.
/// </summary>
internal sealed unsafe class FourierConvolver : IConvolver
{
    private readonly ImageShape shape;
    private readonly ImageShape grid;

    /// <summary>The rows above the image in the grid, and the columns before it.</summary>
    private readonly ImageShape margin;

    private readonly RealStripFft rowFft;
    private readonly StripFft columnFft;

    /// <summary>The kernel's transform, with the factor that makes the columns' adjoint FFT an inverse.</summary>
    private readonly AlignedBuffer response;

    public FourierConvolver(ImageShape shape, double[][] kernel)
    {
        this.shape = shape;
        (int height, int top) = Extend(shape.Height, kernel.Length);
        (int width, int left) = Extend(shape.Width, kernel[0].Length);
        grid = new(height, width);
        margin = new(top, left);
        rowFft = RealStripFft.Fourier(width);
        columnFft = new StripFft(height);
        response = TransformKernel(kernel);
    }

    /// <summary>The strips that the columns of the rows' transform make.</summary>
    private int Strips => rowFft.Coefficients / Lines.PerStrip;

    /// <summary>A spare element keeps the strips from sharing the same few sets of the cache.</summary>
    private int StripStep => Lines.PerStrip * (grid.Height + 1);

    public void Convolve(ReadOnlySpan<double> x, Span<double> result, FftDirection direction)
    {
        using var extended = new Scratch(grid == shape ? 0 : grid.Pixels);
        fixed (double* source = x)
        fixed (double* target = result)
        {
            if (grid == shape)
            {
                ConvolveGrid(source, target, direction);
                return;
            }

            Copy(source, extended.Start, FftDirection.Forward);
            ConvolveGrid(extended.Start, extended.Start, direction);
            Copy(target, extended.Start, FftDirection.Adjoint);
        }
    }

    /// <summary>The grid's length along an axis, and its margin.</summary>
    private static (int Length, int Margin) Extend(int length, int kernelLength) =>
        StripFft.Supports(length) ? (length, 0) : (StripFft.SupportedFrom(length + kernelLength - 1), kernelLength / 2);

    private Lines Rows(double* start) => Lines.Rows(start, grid.Height, grid.Width);

    private Lines RowsOfStrips(double* start) => Lines.AcrossStrips(start, grid.Height, StripStep);

    private void ConvolveGrid(double* source, double* target, FftDirection direction)
    {
        using var spectrum = new Scratch(Strips * StripStep);
        StripJob.Run(rowFft, Rows(source), RowsOfStrips(spectrum.Start), FftDirection.Forward, grid.Parts);
        var job = new FilterJob(this, spectrum.Start, direction);
        ThreadTeam.Run(ref job, grid.Parts);
        StripJob.Run(rowFft, RowsOfStrips(spectrum.Start), Rows(target), FftDirection.Adjoint, grid.Parts);
    }

    private AlignedBuffer TransformKernel(double[][] kernel)
    {
        double[] image = new double[grid.Pixels];
        for (int i = 0; i < kernel.Length; i++)
        {
            int row = ImageShape.Wrap(i - kernel.Length / 2, grid.Height);
            for (int j = 0; j < kernel[i].Length; j++)
                image[row * grid.Width + ImageShape.Wrap(j - kernel[i].Length / 2, grid.Width)] =
                    kernel[i][j] / grid.Height;
        }

        var spectrum = new AlignedBuffer(Strips * StripStep);
        fixed (double* source = image)
            StripJob.Run(rowFft, Rows(source), RowsOfStrips(spectrum.Start), FftDirection.Forward, parts: 1);
        for (int index = 0; index < Strips; index++)
            columnFft.Transform(spectrum.Start + index * StripStep, FftDirection.Forward);
        return spectrum;
    }

    /// <summary>Extends the image to the grid, or in the other direction cuts it out again.</summary>
    private void Copy(double* image, double* extended, FftDirection direction)
    {
        var job = new CopyJob(new Plane(image, shape), new Plane(extended, grid), margin, direction);
        ThreadTeam.Run(ref job, grid.Parts);
    }

    private readonly struct FilterJob(FourierConvolver owner, double* spectrum, FftDirection direction) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(owner.Strips, part, parts, multiple: 1);
            for (int start = from * owner.StripStep; start < to * owner.StripStep; start += owner.StripStep)
                owner.columnFft.Filter(spectrum + start, owner.response.Start + start, direction);
        }
    }

    private readonly struct CopyJob(Plane image, Plane grid, ImageShape margin, FftDirection direction) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            bool extends = direction == FftDirection.Forward;
            (int from, int to) = ThreadTeam.Share(extends ? grid.Height : image.Height, part, parts, multiple: 1);
            for (int row = from; row < to; row++)
            {
                if (extends)
                    image.CopyWrapped(new(row - margin.Height, -margin.Width, grid.Width), grid.Row(row));
                else
                    grid.CopyWrapped(new(row + margin.Height, margin.Width, image.Width), image.Row(row));
            }
        }
    }
}
