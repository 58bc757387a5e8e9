namespace L1Native.Kernels;

/// <summary>The orthonormal DCT-II along both axes of an image that has more than one row.</summary>
internal sealed unsafe class ImageDct
{
    private readonly ImageShape shape;
    private readonly Axes own;
    private Axes? native;

    public ImageDct(ImageShape shape)
    {
        this.shape = shape;
        own = AxesOf(RealStripFft.Cosine);
    }

    public void Transform(ReadOnlySpan<double> x, Span<double> result, FftDirection direction)
    {
        (int height, int width) = shape;
        Axes axes = Backend.IsNative(NativeOperation.Transform, shape.Pixels) ? Native() : own;
        fixed (double* source = x)
        fixed (double* target = result)
        {
            var rows = Lines.Rows(target, height, width);
            var columns = Lines.Columns(target, width, width);
            StripJob.Run(axes.AlongRows, Lines.Rows(source, height, width), rows, direction, shape.Parts);
            StripJob.Run(axes.AlongColumns, columns, columns, direction, shape.Parts);
        }
    }

    private Axes AxesOf(Func<int, ILineTransform> ofLength)
    {
        ILineTransform alongRows = ofLength(shape.Width);
        return new(alongRows, shape.Height == shape.Width ? alongRows : ofLength(shape.Height));
    }

    /// <summary>Made at first use. Threads that race here make equal plans.</summary>
    private Axes Native()
    {
        if (native is { AlongRows: NativeDct dct } known && dct.Library == Backend.Library)
            return known;
        return native = AxesOf(length => new NativeDct(Backend.Library, length, [.. Enumerable.Range(0, length)]));
    }

    private sealed record Axes(ILineTransform AlongRows, ILineTransform AlongColumns);
}
