namespace L1Native;

/// <summary>
/// A square operator on an image, which is a vector that runs row after row. A signal is an image of height 1.
/// </summary>
public abstract class ImageOperator : ILinearOperator
{
    private protected ImageOperator(int height, int width)
    {
        Require.Value(height > 0, height, "The height", "1 or more");
        Require.Value(width > 0, width, "The width", "1 or more");
        long pixels = (long)height * width;
        Require.Value(pixels <= DctPlan.MaxLength, pixels, "The number of pixels", "at most 268,435,456");
        Height = height;
        Width = width;
    }

    /// <summary>The number of the image's rows.</summary>
    public int Height { get; }

    /// <summary>The number of pixels in each of them.</summary>
    public int Width { get; }

    /// <inheritdoc/>
    public int Rows => Height * Width;

    /// <inheritdoc/>
    public int Columns => Rows;

    /// <inheritdoc/>
    public double? NormBound { get; private protected init; } = 1;

    /// <inheritdoc/>
    public bool HasOrthonormalRows { get; private protected init; } = true;

    bool ILinearOperator.IsThreadSafe => true;

    private protected ImageShape Shape => ImageShape.Of(Height, Width);

    /// <inheritdoc/>
    public void Apply(ReadOnlySpan<double> x, Span<double> result) =>
        Transform(Require.Product(this, x, result), result, FftDirection.Forward);

    /// <inheritdoc/>
    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result) =>
        Transform(Require.AdjointProduct(this, y, result), result, FftDirection.Adjoint);

    private protected abstract void Transform(ReadOnlySpan<double> x, Span<double> result, FftDirection direction);
}
