using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// A sum of terms that each set one prediction against the log of a sum of exponentials of several. A term recedes
/// when its own prediction moves ahead of its rivals.
/// </summary>
internal abstract class CoupledLosses(Loss loss, double[] targets, double[] weights, double[]? offsets, RowSpace rows)
    : RowLosses(loss, targets, weights, offsets, rows)
{
    /// <summary>
    /// Beyond this move, a sum of exponentials may all but vanish, and its relative change loses digits.
    /// </summary>
    private const double LongestShortMove = 5;

    public override bool HasDiagonalHessian => false;

    /// <summary>The share of its slope that a row's weight never falls under, when the model is fully damped.</summary>
    protected abstract double LeastWeightPerSlope { get; }

    protected abstract int MemoLength { get; }

    public override RowPoint NewPoint() => new(Count) { Memo = BufferPool.Zeros<double>(MemoLength) };

    public override void Differentiate(RowPoint at) => Differentiate(at.Z, at.Slopes, at.Curvatures, at.Memo);

    public override void Differentiate(ReadOnlySpan<double> z, Span<double> slopes, Span<double> curvatures)
    {
        using var memo = new Scratch(MemoLength);
        Differentiate(z, slopes, curvatures, memo.Span);
    }

    public override double Change(RowPoint at, ReadOnlySpan<double> dz, double step)
    {
        if (IsShort(dz, step))
            return ShortChange(at, dz, step);

        using var moved = new Scratch(Count);
        KeepWeightedRows(dz, moved.Span);
        if (IsShort(moved.Span, step))
            return ShortChange(at, moved.Span, step);

        Vectors.Combine(step, dz, 1, at.Z, moved.Span);
        return Sum(moved.Span) - Sum(at.Z);
    }

    public override void Shift(ref DualSlopes slopes, ReadOnlySpan<double> image)
    {
        using var product = new Scratch(Count);
        MultiplyByHessian(slopes.Origin, image, product.Span);
        Vectors.AddScaled(-1, product.Span, slopes.Values);
        slopes.Distance += Math.Sqrt(Math.Abs(Rows.Dot(image, product.Span)));
        slopes.Reach += Vectors.MaxAbs(image, Weights);
    }

    public override void ModelWeights(RowPoint at, double damping, Span<double> result) =>
        Formula.Map(new ModelWeight(damping * LeastWeightPerSlope), at.Curvatures, at.Slopes, result);

    /// <summary>
    /// Adds what one class's move does to the mean that the classes share in each row. One class alone shares none.
    /// </summary>
    public virtual void AddToMeans(RowPoint at, Range ofClass, ReadOnlySpan<double> move, Span<double> means) { }

    /// <summary>Adds to a class's slopes what the other classes' moves do to them, through those means.</summary>
    public virtual void AddCoupling(RowPoint at, Range ofClass, ReadOnlySpan<double> means, Span<double> slopes) { }

    protected abstract void Differentiate(
        ReadOnlySpan<double> z,
        Span<double> slopes,
        Span<double> curvatures,
        Span<double> memo
    );

    /// <summary>The change over a short move, with an error in proportion to it.</summary>
    protected abstract double ShortChange(RowPoint at, ReadOnlySpan<double> dz, double step);

    private bool IsShort(ReadOnlySpan<double> dz, double step) =>
        !Rows.Any(Math.Abs(step) * Vectors.MaxAbs(dz) > LongestShortMove);

    /// <summary>A row without weight, such as a held-out one with a far cell, may move any distance.</summary>
    private void KeepWeightedRows(ReadOnlySpan<double> dz, Span<double> result)
    {
        for (int i = 0; i < dz.Length; i++)
            result[i] = Weights[i] > 0 ? dz[i] : 0;
    }

    private readonly struct ModelWeight(double leastPerSlope) : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V curvature, V slope)
            where V : struct, ISimd<V> => V.Max(curvature, V.Of(leastPerSlope) * V.Abs(slope));
    }
}
