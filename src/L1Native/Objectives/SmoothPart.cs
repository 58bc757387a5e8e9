using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>The smooth part f as a solver sees it: the current point, its gradient, and one direction to search along.</summary>
internal abstract class SmoothPart(int dimension, WorkCounter work)
{
    /// <summary>The unit roundoff of doubles.</summary>
    protected const double Roundoff = 1.0 / (1L << 53);

    public double[] X { get; } = new double[dimension];

    public double[] Gradient { get; } = new double[dimension];

    /// <summary>Fill it, then call <see cref="Aim"/>.</summary>
    public double[] Direction { get; } = new double[dimension];

    public WorkCounter Work => work;

    public virtual Ranks Ranks => default;

    /// <summary>Whether f is known to be convex.</summary>
    public virtual bool IsConvex => false;

    /// <summary>A bound on the norm of the Hessian, if one is known.</summary>
    public virtual double? CurvatureBound => null;

    public abstract double Value();

    public abstract void MoveTo(ReadOnlySpan<double> x);

    /// <summary>Called when the penalty has changed.</summary>
    public virtual void NotePenalty(ReadOnlySpan<double> l1) { }

    public abstract void Aim();

    /// <summary>f(X + step Direction) - f(X).</summary>
    public abstract double Change(double step);

    /// <summary>A bound on <see cref="Change"/> for a whole step that is cheaper to find, or infinity.</summary>
    public virtual double ChangeBound() => double.PositiveInfinity;

    /// <summary>Moves to X + step Direction.</summary>
    public abstract void Advance(double step);

    /// <summary>The rounding error of <see cref="Change"/> for each unit of step.</summary>
    public virtual double ChangeNoise() => Roundoff * Simd.Sum(new AbsProductLoop(Gradient, Direction), X.Length);

    /// <summary>Recomputes whatever steps have updated, if rounding may have built up. Returns whether it did.</summary>
    public virtual bool Refresh() => false;

    /// <summary>Chooses the rows and columns of the Hessian at X that the members below work on.</summary>
    public abstract void Restrict(ReadOnlySpan<int> support);

    public abstract void HessianVector(ReadOnlySpan<double> vector, Span<double> result);

    /// <summary>Whether the Hessian at X is positive semidefinite by its form alone.</summary>
    public virtual bool IsLocallyConvex() => false;

    /// <summary>The restricted Hessian in full, row after row, or nothing where only products are practical.</summary>
    public virtual ReadOnlySpan<double> FormHessian() => default;

    protected readonly ref struct AbsProductLoop(ReadOnlySpan<double> x, ReadOnlySpan<double> y) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length),
            y = ref Simd.Start(y, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.Abs(V.Load(ref x, i) * V.Load(ref y, i));
    }
}
