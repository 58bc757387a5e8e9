namespace L1Native;

/// <summary>
/// f(x) = the sum over rows of loss(a_i . x, b_i). The solvers recognise this form, and are far faster on it.
/// </summary>
public sealed class LossObjective : ISmoothFunction
{
    /// <summary>Composes a loss with an operator A and a target b, which it copies.</summary>
    public LossObjective(ILinearOperator a, ReadOnlySpan<double> target, Loss loss)
    {
        ArgumentNullException.ThrowIfNull(a);
        ArgumentNullException.ThrowIfNull(loss);
        _ = loss.RowFormulas();
        Require.Length(target.Length, a.Rows, "The target");
        Require.Finite(target, "The target");
        if (a.NormBound is double bound)
            Require.Positive(bound, "The operator's norm bound");

        double[] weights = new double[target.Length];
        weights.AsSpan().Fill(1);
        double[] encoded = TargetCoding.Encode(loss, target, weights, ranks: default);
        Operator = a;
        Losses = new SeparableLosses(loss, encoded, weights, offsets: null, rows: default);
    }

    /// <inheritdoc/>
    public int Dimension => Operator.Columns;

    internal ILinearOperator Operator { get; }

    internal RowLosses Losses { get; }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        using var z = new Scratch(Losses.Count);
        Operator.Apply(x, z.Span);
        return Losses.Sum(z.Span);
    }

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<double> x, Span<double> result)
    {
        using var slopes = new Scratch(Losses.Count);
        using var curvatures = new Scratch(Losses.Count);
        Differentiate(x, slopes.Span, curvatures.Span);
        Operator.ApplyAdjoint(slopes.Span, result);
    }

    /// <inheritdoc/>
    public void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> result)
    {
        using var image = new Scratch(Losses.Count);
        using var curvatures = new Scratch(Losses.Count);
        Differentiate(x, slopes: image.Span, curvatures.Span);
        Operator.Apply(vector, image.Span);
        Vectors.Multiply(curvatures.Span, image.Span, image.Span);
        Operator.ApplyAdjoint(image.Span, result);
    }

    private void Differentiate(ReadOnlySpan<double> x, Span<double> slopes, Span<double> curvatures)
    {
        using var z = new Scratch(Losses.Count);
        Operator.Apply(x, z.Span);
        Losses.Differentiate(z.Span, slopes, curvatures);
    }
}
