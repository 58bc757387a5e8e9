using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>A rectangle of pixels in memory.</summary>
internal readonly unsafe struct Plane(double* start, int height, int width, nint stride)
{
    public readonly int Height = height;
    public readonly int Width = width;

    public Plane(double* start, ImageShape shape)
        : this(start, shape.Height, shape.Width, shape.Width) { }

    [MethodImpl(Simd.Inline)]
    public double* Row(int row) => start + row * stride;

    /// <summary>A row of the periodic extension.</summary>
    [MethodImpl(Simd.Inline)]
    public double* WrappedRow(int row) => Row(ImageShape.Wrap(row, Height));

    public Plane Part(int row, int column, ImageShape shape) =>
        new(Row(row) + column, shape.Height, shape.Width, stride);

    /// <summary>Every second row, from row 0 or row 1.</summary>
    public Plane Alternate(int first) => new(Row(first), (Height + 1) / 2, Width, 2 * stride);

    /// <summary>Copies a stretch of the periodic extension.</summary>
    public void CopyWrapped(Segment stretch, double* target)
    {
        double* row = WrappedRow(stretch.Row);
        WeightedSum.WriteWrapped(&row, [1], Width, stretch, target);
    }
}
