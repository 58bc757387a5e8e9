namespace L1Native;

/// <summary>The orthonormal DCT-II along both axes of an image of any size. Its adjoint is its inverse.</summary>
public sealed class DctOperator : ImageOperator
{
    private readonly ImageDct? ofImage;
    private readonly PartialDct? ofSignal;

    /// <summary>Plans the transform for images of this size.</summary>
    public DctOperator(int height, int width)
        : base(height, width)
    {
        if (Shape.IsSignal)
            ofSignal = new PartialDct(Rows, Identity.Order(Rows));
        else
            ofImage = new ImageDct(Shape);
    }

    private protected override void Transform(ReadOnlySpan<double> x, Span<double> result, FftDirection direction)
    {
        if (ofSignal is null)
            ofImage!.Transform(x, result, direction);
        else if (direction == FftDirection.Forward)
            ofSignal.Apply(x, result);
        else
            ofSignal.ApplyAdjoint(x, result);
    }
}
