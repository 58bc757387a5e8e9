using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The multinomial loss. Predictions come class after class, each with an entry for every row of the data. A target is
/// 1 in its row's class and 0 in the others, and a point's memo holds the probabilities.
/// </summary>
internal sealed class Softmax : CoupledLosses
{
    /// <summary>A probability may pass 0 by this much through rounding alone.</summary>
    private const double ProbabilityRounding = 1e-14;

    /// <summary>The rows of the data, and so the distance between one row's classes.</summary>
    private readonly int stride;

    /// <summary>Takes each row's class and weight.</summary>
    public Softmax(ReadOnlySpan<double> classOfRow, int classes, double[] weights, RowSpace rows)
        : base(
            Loss.Multinomial,
            Indicators(classOfRow, classes),
            Vectors.Repeat(weights, classes),
            offsets: null,
            rows
        ) => stride = weights.Length;

    /// <summary>
    /// As for the logistic loss, this holds the step of a badly misclassified row to 100 in the log odds.
    /// </summary>
    protected override double LeastWeightPerSlope => 0.01;

    protected override int MemoLength => Count;

    public override double Sum(ReadOnlySpan<double> z) =>
        Rows.Total(ParallelLoop.Sum(new SoftmaxLoops.Value(Data, stride, z), stride));

    public override double LeastSum() => 0;

    public override void MultiplyByHessian(RowPoint at, ReadOnlySpan<double> image, Span<double> result) =>
        ParallelLoop.Sum(new SoftmaxLoops.HessianProduct(Data, stride, at.Memo, image, result), stride);

    /// <summary>Slopes stand for probabilities, whose entropy this negates. Each row's must add up to 0.</summary>
    public override double Conjugate(in DualSlopes slopes, double scale)
    {
        using var chances = new Scratch(Count);
        Formula.Map(new OwnSlope(scale), slopes.Values, Weights, chances.Span);
        Vectors.AddScaled(1, Targets, chances.Span);
        return Rows.Total(Formula.Sum(default(NegatedEntropy), chances.Span, Weights));
    }

    public override void AddToMeans(RowPoint at, Range ofClass, ReadOnlySpan<double> move, Span<double> means)
    {
        using var weighted = new Scratch(stride);
        Vectors.Multiply(move, Weights, weighted.Span);
        Vectors.AddProduct(1, at.Memo.AsSpan(ofClass), weighted.Span, means);
    }

    public override void AddCoupling(RowPoint at, Range ofClass, ReadOnlySpan<double> means, Span<double> slopes) =>
        Vectors.AddProduct(-1, at.Memo.AsSpan(ofClass), means, slopes);

    /// <summary>Writes the Hessian in the classes' intercepts, each of whose rows adds up to 0.</summary>
    public void FormInterceptHessian(RowPoint at, Span<double> matrix)
    {
        int classes = Count / Math.Max(1, stride);
        matrix.Clear();
        for (int k = 0; k < classes; k++)
        {
            for (int other = 0; other < k; other++)
            {
                double shared = Vectors.Dot(
                    at.Memo.AsSpan(k * stride, stride),
                    at.Memo.AsSpan(other * stride, stride),
                    Weights
                );
                matrix[k * classes + other] = -shared;
                matrix[other * classes + k] = -shared;
                matrix[k * classes + k] += shared;
                matrix[other * classes + other] += shared;
            }
        }

        Rows.Total(matrix);
    }

    public override (double Receding, double Other) MeasureRecession(ReadOnlySpan<double> dz)
    {
        Span<double> leads = [0, 0];
        for (int own = 0; own < Count; own++)
        {
            if (Targets[own] * Weights[own] == 0)
                continue;

            for (int rival = own % stride; rival < Count; rival += stride)
            {
                leads[0] = Math.Max(leads[0], dz[own] - dz[rival]);
                leads[1] = Math.Max(leads[1], dz[rival] - dz[own]);
            }
        }

        Rows.Largest(leads);
        return (leads[0], leads[1]);
    }

    protected override void Differentiate(
        ReadOnlySpan<double> z,
        Span<double> slopes,
        Span<double> curvatures,
        Span<double> memo
    ) => ParallelLoop.Sum(new SoftmaxLoops.Slope(Data, stride, z, memo, slopes, curvatures), stride);

    protected override double ShortChange(RowPoint at, ReadOnlySpan<double> dz, double step) =>
        Rows.Total(ParallelLoop.Sum(new SoftmaxLoops.Change(Data, stride, at.Memo, dz, step), stride));

    private static double[] Indicators(ReadOnlySpan<double> classOfRow, int classes)
    {
        double[] indicators = BufferPool.Zeros<double>(classes * classOfRow.Length);
        for (int row = 0; row < classOfRow.Length; row++)
            indicators[(int)classOfRow[row] * classOfRow.Length + row] = 1;
        return indicators;
    }

    private readonly struct OwnSlope(double scale) : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V slope, V weight)
            where V : struct, ISimd<V> => V.IfZero(weight, default, V.Of(scale) * slope / weight);
    }

    private readonly struct NegatedEntropy : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V chance, V weight)
            where V : struct, ISimd<V> =>
            V.IfLess(
                chance,
                V.Of(-ProbabilityRounding),
                V.Of(double.PositiveInfinity),
                weight * SimdMath.XLogX(chance)
            );
    }
}
