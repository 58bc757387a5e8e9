using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The paper's phi = f + penalty, as a solver sees it: the current point, the gradient of f there, and one direction
/// to search along. Here f includes the penalty's smooth piece.
/// </summary>
internal abstract class Objective(int dimension, WorkCounter work)
{
    /// <summary>The unit roundoff of doubles.</summary>
    protected const double Roundoff = 1.0 / (1L << 53);

    public int Dimension => X.Length;

    public double[] X { get; } = BufferPool.Zeros<double>(dimension);

    public double[] Gradient { get; } = BufferPool.Zeros<double>(dimension);

    /// <summary>Fill it, then call <see cref="Aim"/>.</summary>
    public double[] Direction { get; } = BufferPool.Zeros<double>(dimension);

    /// <summary>After changing its weights, call <see cref="ReviewPenalty"/>.</summary>
    public Penalty Penalty { get; } = new(dimension);

    public WorkCounter Work => work;

    /// <summary>Whether f and the penalty are known to be convex.</summary>
    public virtual bool IsConvex => false;

    /// <summary>A bound on the norm of the Hessian, if one is known.</summary>
    public virtual double? CurvatureBound => null;

    /// <summary>Whether its Hessian products are differences of gradients.</summary>
    public virtual bool TakesDifferences => false;

    /// <summary>Whether every penalised coordinate is 0.</summary>
    public bool IsAtNullModel => Penalty.Value(X) == 0;

    public double Value() => SmoothValue() + Penalty.Value(X);

    /// <summary>The true residual: the norm of the minimum-norm subgradient.</summary>
    public double Residual() => Penalty.Residual(X, Gradient);

    public WeakResidual WeakResidual(double tolerance) => Penalty.WeakResidual(X, Gradient, tolerance);

    /// <summary>The norm of the paper's G_t.</summary>
    public double ProximalResidual(double t)
    {
        using var step = new Scratch(Dimension);
        return Penalty.Piece.ProximalStep(X, Gradient, t, step.Span);
    }

    /// <summary>How far the objective falls over a step along the aimed direction, or minus infinity.</summary>
    public double Gain(double step) => Gain(step, Penalty.Change(X, Direction, step));

    /// <summary>The same, where the penalty's change over the step is known.</summary>
    public double Gain(double step, double ofPenalty)
    {
        // A caller's function need not be defined outside the bounds.
        if (double.IsPositiveInfinity(ofPenalty))
            return double.NegativeInfinity;

        double gain = -(SmoothChange(step) + ofPenalty);
        return double.IsFinite(gain) ? gain : double.NegativeInfinity;
    }

    /// <summary>The gain that the gradient alone predicts for a whole step.</summary>
    public double LinearGain() => -(Vectors.Dot(Gradient, Direction) + Penalty.Change(X, Direction, 1));

    /// <summary>Whether a step's gain is more than its own rounding error.</summary>
    public bool IsAboveNoise(double gain, double step) => gain > step * ChangeNoise();

    /// <summary>Moves to a point, or to the nearest one within the bounds.</summary>
    public void MoveTo(ReadOnlySpan<double> x)
    {
        using var inside = new Scratch(Dimension);
        x.CopyTo(inside.Span);
        Penalty.Confine(inside.Span);
        Evaluate(inside.Span);
    }

    /// <summary>Prepares to search along <see cref="Direction"/>.</summary>
    public abstract void Aim();

    /// <summary>A bound on the change in f over a whole step that is cheaper than the change, or infinity.</summary>
    public virtual double SmoothChangeBound() => double.PositiveInfinity;

    /// <summary>Moves to X + step Direction.</summary>
    public abstract void Advance(double step);

    /// <summary>A bound on how far the objective is above its minimum, or null where none can be had.</summary>
    /// <param name="negligibleWeight">Slopes are balanced on coordinates with no more weight, as on free ones.</param>
    public virtual double? MeasureGap(double negligibleWeight = 0) => null;

    /// <summary>Brings whatever depends on the penalty's weights up to date.</summary>
    public virtual void ReviewPenalty() { }

    /// <summary>
    /// Recomputes whatever steps have updated, if rounding may have built up. Returns whether it did.
    /// </summary>
    public virtual bool Refresh() => false;

    /// <summary>
    /// Chooses the rows and columns of the Hessian at X, the penalty's included, that the members below work on.
    /// </summary>
    public abstract void Restrict(ReadOnlySpan<int> support);

    public abstract void HessianVector(ReadOnlySpan<double> vector, Span<double> result);

    /// <summary>The norm of the whole Hessian's product with a vector.</summary>
    public abstract double HessianNormAlong(ReadOnlySpan<double> vector);

    /// <summary>Whether the Hessian at X is positive semidefinite by its form alone.</summary>
    public virtual bool IsLocallyConvex() => false;

    /// <summary>The restricted Hessian in full, row after row, or nothing where only products are practical.</summary>
    public virtual ReadOnlySpan<double> FormHessian() => default;

    /// <summary>The sum of |x y|, which sets the rounding error of an inner product.</summary>
    protected static double AbsoluteProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        ParallelLoop.Sum(new AbsoluteProductLoop(x, y), x.Length);

    /// <summary>Makes a point the current one.</summary>
    protected abstract void Evaluate(ReadOnlySpan<double> x);

    /// <summary>f(X).</summary>
    protected abstract double SmoothValue();

    /// <summary>f(X + step Direction) - f(X).</summary>
    protected abstract double SmoothChange(double step);

    /// <summary>The rounding error of <see cref="SmoothChange"/> for each unit of step.</summary>
    protected virtual double ChangeNoise() => Roundoff * AbsoluteProduct(Gradient, Direction);

    private readonly ref struct AbsoluteProductLoop(ReadOnlySpan<double> x, ReadOnlySpan<double> y) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double y = ref Simd.Start(y, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.Abs(V.Load(ref x, i) * V.Load(ref y, i));
    }
}
