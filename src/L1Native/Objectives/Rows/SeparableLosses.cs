namespace L1Native;

/// <summary>Losses in which each row stands alone, so that the Hessian is diagonal.</summary>
internal sealed class SeparableLosses(Loss loss, double[] targets, double[] weights, double[]? offsets, RowSpace rows)
    : RowLosses(loss, targets, weights, offsets, rows)
{
    private readonly ISeparableLoss formulas = loss.RowFormulas();

    public override bool HasDiagonalHessian => true;

    public override RowPoint NewPoint() => new(Count);

    public override double Sum(ReadOnlySpan<double> z) => Rows.Total(formulas.Sum(Data, z));

    public override double LeastSum() => Rows.Total(formulas.LeastSum(Data));

    public override double Change(RowPoint at, ReadOnlySpan<double> dz, double step) =>
        Rows.Total(formulas.Change(Data, at.Z, dz, step));

    public override double Conjugate(in DualSlopes slopes, double scale) =>
        Rows.Total(formulas.ConjugateSum(Data, slopes.Values, scale));

    public override void Shift(ref DualSlopes slopes, ReadOnlySpan<double> image) =>
        Vectors.AddProduct(-1, slopes.Origin.Curvatures, image, slopes.Values);

    public override void MultiplyByHessian(RowPoint at, ReadOnlySpan<double> image, Span<double> result) =>
        Vectors.Multiply(at.Curvatures, image, result);

    public override void Differentiate(ReadOnlySpan<double> z, Span<double> slopes, Span<double> curvatures) =>
        formulas.Differentiate(Data, z, slopes, curvatures);

    public override void Differentiate(RowPoint at) => Differentiate(at.Z, at.Slopes, at.Curvatures);

    public override void ModelWeights(RowPoint at, double damping, Span<double> result) =>
        formulas.ModelWeights(Data, at, damping, result);

    public override (double Receding, double Other) MeasureRecession(ReadOnlySpan<double> dz)
    {
        Span<double> moves = [0, 0];
        for (int i = 0; i < dz.Length; i++)
        {
            if (Weights[i] == 0)
                continue;

            int kind = dz[i] * Loss.RecessionSign(Targets[i]) > 0 ? 0 : 1;
            moves[kind] = Math.Max(moves[kind], Math.Abs(dz[i]));
        }

        Rows.Largest(moves);
        return (moves[0], moves[1]);
    }
}
