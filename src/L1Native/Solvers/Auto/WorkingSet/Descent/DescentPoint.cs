using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Where coordinate descent stands in a model: at an anchor, whose gradient is known, plus a move, whose image is kept
/// in single precision. Any entry of the gradient is then the anchor's plus one inner product with the image, and its
/// rounding is in proportion to the move.
/// </summary>
internal sealed class DescentPoint(CompactColumns columns, int rows)
{
    private readonly ArraySegment<float> image = FloatVectors.Allocate(rows);
    private double[] anchor = [];
    private double[] anchorGradient = [];

    public Subproblem Model { get; private set; } = null!;

    public ReadOnlySpan<double> Anchor => anchor.AsSpan(0, Model.Count);

    public ReadOnlySpan<double> AnchorGradient => anchorGradient.AsSpan(0, Model.Count);

    /// <summary>The image of the move from the anchor, in <see cref="Unit"/>s.</summary>
    public Span<float> Image => image;

    /// <summary>
    /// About the size of the image, which keeps its entries and their squares in the range of floats.
    /// </summary>
    public double Unit { get; private set; }

    /// <summary>Anchors at the model's point, where its gradient must be up to date.</summary>
    public void AnchorAt(Subproblem model) => AnchorAt(model, model.Gradient);

    /// <summary>
    /// Anchors at the model's point, with the given gradient. The model's own need only be of about its size.
    /// </summary>
    public void AnchorAt(Subproblem model, ReadOnlySpan<double> gradient)
    {
        Model = model;
        if (anchor.Length < model.Count)
        {
            anchor = new double[2 * model.Count];
            anchorGradient = new double[2 * model.Count];
        }

        model.X.CopyTo(anchor);
        gradient.CopyTo(anchorGradient);
        Image.Clear();
        Unit = FirstMoveSize();
    }

    /// <summary>Brings all of the model's gradient up to date.</summary>
    public void UpdateGradient()
    {
        using var products = new Scratch(Model.Count);
        columns.Multiply(Image, products.Span);
        GradientWithoutImage(Model.Gradient);
        Vectors.AddScaled(Unit, products.Span, Model.Gradient);
    }

    /// <summary>
    /// Sets the model's gradient from the true change in the rows' slopes since the anchor, in place of the model's.
    /// </summary>
    public void UpdateGradient(Span<double> slopeChanges)
    {
        TakeSlopes(slopeChanges);
        UpdateGradient();
    }

    /// <summary>Makes the image stand for a change in the rows' slopes, which it overwrites.</summary>
    public void TakeSlopes(Span<double> slopeChanges)
    {
        Vectors.Multiply(slopeChanges, columns.InverseRoots, slopeChanges);
        FloatVectors.Narrow(1 / Unit, slopeChanges, Image);
    }

    /// <summary>
    /// Writes how far the move from the anchor changes each row's prediction, or 0 where the row has no weight.
    /// </summary>
    public void WriteRowChanges(Span<double> changes)
    {
        FloatVectors.Widen(Unit, Image, changes);
        Vectors.Multiply(changes, columns.InverseRoots, changes);
    }

    /// <summary>The gradient at the model's point, less the term that the image gives.</summary>
    public void GradientWithoutImage(Span<double> result)
    {
        AnchorGradient.CopyTo(result);
        if (!Model.Penalty.Smooth.IsPresent)
            return;

        using var move = new Scratch(Model.Count);
        Vectors.Subtract(Model.X, Anchor, move.Span);
        Model.Penalty.Smooth.AddHessianVector(move.Span, result);
    }

    /// <summary>The size of the image that the worst coordinate's own step would have.</summary>
    [MethodImpl(Simd.Hot)]
    private double FirstMoveSize()
    {
        using var residuals = new Scratch(Model.Count);
        Model.Penalty.Piece.Subgradients(Model.X, Model.Gradient, residuals.Span);
        double largest = 0;
        int worst = 0;
        for (int k = 0; k < Model.Count; k++)
        {
            double residual = Math.Abs(residuals.Span[k]);
            if (residual <= largest)
                continue;

            largest = residual;
            worst = k;
        }

        if (largest == 0)
            return 1;

        ref readonly CompactColumn column = ref columns.At(worst);
        double curvature = column.Line.Squares + column.Constant * column.Constant * columns.TotalWeight;
        double size = largest / Math.Sqrt(curvature);
        return double.IsNormal(size) ? size : 1;
    }
}
