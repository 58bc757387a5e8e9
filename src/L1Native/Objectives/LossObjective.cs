namespace L1Native;

/// <summary>f(x) = the sum over rows of loss(a_i . x, b_i). The solvers recognise this form, and are far faster on it.</summary>
public sealed class LossObjective : ISmoothFunction
{
    /// <summary>Composes a loss with an operator A and a target b, which it copies.</summary>
    public LossObjective(ILinearOperator a, ReadOnlySpan<double> target, Loss loss)
    {
        ArgumentNullException.ThrowIfNull(a);
        ArgumentNullException.ThrowIfNull(loss);
        loss.RequireParameter();
        Require.Length(target.Length, a.Rows, "The target");
        Require.Finite(target, "The target");
        if (a.NormBound is double bound)
            Require.Value(
                bound is > 0 and < double.PositiveInfinity,
                bound,
                "The operator's norm bound",
                "positive and finite"
            );
        double[] weights = new double[target.Length];
        weights.AsSpan().Fill(1);
        (Operator, Rows) = (
            a,
            new RowLosses(loss, RowLosses.Encode(loss, target, weights, default), weights, null, default)
        );
    }

    /// <inheritdoc/>
    public int Dimension => Operator.Columns;

    internal ILinearOperator Operator { get; }

    internal RowLosses Rows { get; }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        using var z = new Scratch(Rows.Count);
        Operator.Apply(x, z.Span);
        return Rows.Sum(z.Span);
    }

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<double> x, Span<double> result)
    {
        using Scratch slopes = new(Rows.Count),
            curvatures = new(Rows.Count);
        Differentiate(x, slopes.Span, curvatures.Span);
        Operator.ApplyAdjoint(slopes.Span, result);
    }

    /// <inheritdoc/>
    public void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> result)
    {
        using Scratch image = new(Rows.Count),
            curvatures = new(Rows.Count);
        Differentiate(x, image.Span, curvatures.Span);
        Operator.Apply(vector, image.Span);
        Vectors.Multiply(curvatures.Span, image.Span, image.Span);
        Operator.ApplyAdjoint(image.Span, result);
    }

    private void Differentiate(ReadOnlySpan<double> x, Span<double> slopes, Span<double> curvatures)
    {
        using var z = new Scratch(Rows.Count);
        Operator.Apply(x, z.Span);
        Rows.Differentiate(z.Span, slopes, curvatures);
    }
}
