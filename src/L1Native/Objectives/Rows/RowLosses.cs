using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>The weighted sum of a loss over all rows. It never changes.</summary>
internal abstract class RowLosses(Loss loss, double[] targets, double[] weights, double[]? offsets, RowSpace rows)
{
    /// <summary>
    /// Over a move t, a self-concordant loss's curvature grows by at most exp(t). The change beyond the slope's is
    /// then at most exp(t) - 1 - t curvatures, which is under (1 + t) t^2 / 2 up to t = 1.79.
    /// </summary>
    private const double LongestBoundedMove = 1.75;

    public Loss Loss => loss;

    /// <summary>Encoded as the loss's formulas take them.</summary>
    public double[] Targets => targets;

    public double[] Weights => weights;

    /// <summary>The predictions at x = 0, if they are not 0.</summary>
    public double[]? Offsets => offsets;

    public RowSpace Rows => rows;

    /// <summary>The rows that this process holds.</summary>
    public int Count => targets.Length;

    /// <summary>If not, a point's curvatures are only a diagonal stand-in for the Hessian.</summary>
    public abstract bool HasDiagonalHessian { get; }

    protected RowData Data => new(targets, weights);

    /// <summary>Room for some predictions and the derivatives there.</summary>
    public abstract RowPoint NewPoint();

    public abstract double Sum(ReadOnlySpan<double> z);

    /// <inheritdoc cref="ISeparableLoss.LeastSum"/>
    public abstract double LeastSum();

    /// <inheritdoc cref="ISeparableLoss.Change"/>
    public abstract double Change(RowPoint at, ReadOnlySpan<double> dz, double step);

    /// <summary>A bound on the change over a whole step that needs no logarithm or exponential, or infinity.</summary>
    public double ChangeBound(RowPoint at, ReadOnlySpan<double> dz)
    {
        if (!loss.IsSelfConcordant)
            return double.PositiveInfinity;

        return rows.Total(ParallelLoop.Sum(new BoundLoop(weights, at, dz), dz.Length));
    }

    /// <summary>The rounding error of the change along dz, in units of the roundoff.</summary>
    public double ChangeUncertainty(RowPoint at, ReadOnlySpan<double> dz) =>
        rows.Total(ParallelLoop.Sum(new UncertaintyLoop(at, dz), dz.Length));

    /// <summary>
    /// The convex conjugate, or a bound above it, at a multiple of some slopes. It is NaN if it is not known.
    /// </summary>
    public abstract double Conjugate(in DualSlopes slopes, double scale);

    /// <summary>
    /// What scaling a point's slopes down by a share adds to a gap, over the square of that share. It is 0 where the
    /// loss's own height is as good a guide.
    /// </summary>
    public virtual double CostOfScaling(RowPoint at) => 0;

    /// <summary>Changes slopes as the predictions' fall by an image would, to first order.</summary>
    public abstract void Shift(ref DualSlopes slopes, ReadOnlySpan<double> image);

    /// <summary>Writes the Hessian's product with an image, which the result may overwrite.</summary>
    public abstract void MultiplyByHessian(RowPoint at, ReadOnlySpan<double> image, Span<double> result);

    /// <summary>
    /// Divides the slope and the curvature along an image among the rows, so that rows which are independent get
    /// independent parts.
    /// </summary>
    public virtual void ShareAmongRows(
        RowPoint at,
        ReadOnlySpan<double> image,
        Span<double> slopes,
        Span<double> curvatures
    )
    {
        Vectors.Multiply(at.Slopes, image, slopes);
        MultiplyByHessian(at, image, curvatures);
        Vectors.Multiply(image, curvatures, curvatures);
    }

    /// <summary>
    /// The most that some slopes' inner product can be with a column of unit norm under the weights' shares.
    /// </summary>
    public double SlopeNorm(ReadOnlySpan<double> slopes) =>
        Math.Sqrt(rows.Sum(weights) * rows.Total(ParallelLoop.Sum(new SlopeNormLoop(weights, slopes), slopes.Length)));

    public bool HasNegativeCurvature(RowPoint at) => rows.Any(Simd.Max(new ConcavityLoop(at.Curvatures), Count) > 0);

    /// <inheritdoc cref="ISeparableLoss.Differentiate"/>
    public abstract void Differentiate(ReadOnlySpan<double> z, Span<double> slopes, Span<double> curvatures);

    /// <summary>Completes a point from its predictions.</summary>
    public abstract void Differentiate(RowPoint at);

    /// <inheritdoc cref="ISeparableLoss.ModelWeights"/>
    public abstract void ModelWeights(RowPoint at, double damping, Span<double> result);

    /// <summary>
    /// The furthest that a move takes any term down its loss forever, and the furthest that it takes one another way.
    /// If the second is 0, the loss falls forever.
    /// </summary>
    public abstract (double Receding, double Other) MeasureRecession(ReadOnlySpan<double> dz);

    private readonly ref struct BoundLoop(ReadOnlySpan<double> weights, RowPoint at, ReadOnlySpan<double> dz) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, dz.Length);
        private readonly ref double slopes = ref Simd.Start<double>(at.Slopes, dz.Length);
        private readonly ref double curvatures = ref Simd.Start<double>(at.Curvatures, dz.Length);
        private readonly ref double dz = ref Simd.Start(dz, dz.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V move = V.Load(ref dz, i);
            V boundedGrowth = V.Fma(V.Of(0.5), V.Abs(move), V.Of(0.5));
            V growth = V.IfLess(V.Abs(move), V.Of(LongestBoundedMove), boundedGrowth, V.Of(double.PositiveInfinity));
            V bound = move * V.Fma(V.Load(ref curvatures, i) * growth, move, V.Load(ref slopes, i));
            return V.IfZero(V.Load(ref weights, i), default, bound);
        }
    }

    /// <summary>A slope is uncertain by its own rounding, and by the curvature times the prediction's.</summary>
    private readonly ref struct UncertaintyLoop(RowPoint at, ReadOnlySpan<double> dz) : ILoop
    {
        private readonly ref double z = ref Simd.Start<double>(at.Z, dz.Length);
        private readonly ref double slopes = ref Simd.Start<double>(at.Slopes, dz.Length);
        private readonly ref double curvatures = ref Simd.Start<double>(at.Curvatures, dz.Length);
        private readonly ref double dz = ref Simd.Start(dz, dz.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V uncertainty = V.Abs(V.Load(ref slopes, i)) + V.Abs(V.Load(ref curvatures, i) * V.Load(ref z, i));
            return uncertainty * V.Abs(V.Load(ref dz, i));
        }
    }

    private readonly ref struct SlopeNormLoop(ReadOnlySpan<double> weights, ReadOnlySpan<double> slopes) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, slopes.Length);
        private readonly ref double slopes = ref Simd.Start(slopes, slopes.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V weight = V.Load(ref weights, i);
            V slope = V.Load(ref slopes, i);
            return V.IfZero(weight, default, slope / weight * slope);
        }
    }

    private readonly ref struct ConcavityLoop(ReadOnlySpan<double> curvatures) : ILoop
    {
        private readonly ref double curvatures = ref Simd.Start(curvatures, curvatures.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => -V.Load(ref curvatures, i);
    }
}
