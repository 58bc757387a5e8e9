using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The reflected Halpern iteration of the primal-dual hybrid gradient step, on a <see cref="RowModel"/> and the penalty.
/// The primal step needs only v = x - tau A'y, so it averages that one long vector in place of two.
/// </summary>
internal sealed class HalpernIteration
{
    private readonly CompositePart part;
    private readonly double[] l1,
        weights,
        v,
        anchorV,
        anchorX,
        centre,
        u,
        y,
        anchorU,
        anchorY;

    /// <summary>The one weight of an even penalty, which spares reading them all, or NaN.</summary>
    private readonly double evenL1;

    private double tau,
        sigma;
    private int count;

    public HalpernIteration(CompositePart part, double[] l1, double[] weights)
    {
        (this.part, this.l1, this.weights) = (part, l1, weights);
        int n = part.X.Length,
            m = part.Rows.Count;
        (X, Q, v, anchorV, anchorX) = (new double[n], new double[n], new double[n], new double[n], new double[n]);
        (U, Y, centre, u, y, anchorU, anchorY) = (
            new double[m],
            new double[m],
            new double[m],
            new double[m],
            new double[m],
            new double[m],
            new double[m]
        );
        evenL1 = part.Ridge.Length == 0 && n > 0 && !l1.AsSpan().ContainsAnyExcept(l1[0]) ? l1[0] : double.NaN;
    }

    /// <summary>The latest step's primal point.</summary>
    public double[] X { get; }

    /// <summary>A X.</summary>
    public double[] U { get; }

    /// <summary>The latest step's dual point: a slope for each row.</summary>
    public double[] Y { get; }

    /// <summary>A'Y.</summary>
    public double[] Q { get; }

    /// <summary>A times the point that the model is built around.</summary>
    public ReadOnlySpan<double> Centre => centre;

    public void CentreModel()
    {
        part.Z.CopyTo(centre, 0);
        Vectors.AddScaled(-1, part.Rows.Offsets, centre);
    }

    public void MoveToCentre()
    {
        part.X.CopyTo(X, 0);
        centre.CopyTo(U, 0);
        part.Slopes.CopyTo(Y, 0);
        part.Gradient.CopyTo(Q, 0);
        Vectors.AddProduct(-1, part.Ridge, part.X, Q);
    }

    /// <summary>Anchors at the latest step, with primal step length <paramref name="primalStep"/>.</summary>
    public void Restart(double primalStep, double norm)
    {
        (tau, sigma, count) = (primalStep, 1 / (primalStep * norm * norm), 0);
        X.CopyTo(anchorX, 0);
        Vectors.Combine(1, X, -tau, Q, anchorV);
        U.CopyTo(anchorU, 0);
        Y.CopyTo(anchorY, 0);
        U.CopyTo(u, 0);
        Y.CopyTo(y, 0);
        anchorV.CopyTo(v, 0);
    }

    /// <summary>Takes a step, and returns how far the one before it moved: NaN for the first, which has none.</summary>
    public double Step()
    {
        double share = count / (count + 1.0),
            move = double.NaN;
        if (count++ > 0)
        {
            // With orthonormal rows, the change in v is the step's length in the method's own norm.
            double dual = ParallelLoop.Sum(new AverageLoop(this, share), u.Length);
            move = part.Operator.HasOrthonormalRows ? 0 : part.Ranks.Sum(dual) * tau / sigma;
        }

        move += ParallelLoop.Sum(new PrimalLoop(this, share), v.Length);
        part.Apply(X, U);
        ParallelLoop.Sum(new DualLoop(this), u.Length);
        part.ApplyAdjoint(Y, Q);
        return Math.Sqrt(move);
    }

    /// <summary>How far the primal and dual points have come since the restart.</summary>
    public (double Primal, double Dual) Travel()
    {
        using var difference = new Scratch(Math.Max(X.Length, Y.Length));
        return (
            Math.Sqrt(Vectors.Subtract(X, anchorX, difference.Span)),
            Math.Sqrt(part.Ranks.Sum(Vectors.Subtract(Y, anchorY, difference.Span)))
        );
    }

    /// <summary>share (2 next - old) + (1 - share) anchor, as a change to the anchor so that a settled entry stays exactly put.</summary>
    [MethodImpl(Simd.Inline)]
    private static V Reflect<V>(V next, V old, V anchor, double share)
        where V : struct, ISimd<V> => V.Fma(V.Of(share), next - old + (next - anchor), anchor);

    private static ref double First(double[] vector) => ref Simd.Start<double>(vector, 0);

    private readonly ref struct PrimalLoop(HalpernIteration it, double share) : ILoop
    {
        private readonly ref double x = ref First(it.X),
            q = ref First(it.Q),
            v = ref First(it.v),
            anchor = ref First(it.anchorV),
            l1 = ref First(it.l1),
            ridge = ref First(it.part.Ridge);
        private readonly double tau = it.tau,
            even = it.evenL1 * it.tau;
        private readonly bool isEven = !double.IsNaN(it.evenL1),
            hasRidge = it.part.Ridge.Length > 0;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V old = V.Load(ref v, i),
                next = V.Fma(V.Of(-tau), V.Load(ref q, i), V.Load(ref x, i)),
                mean = Reflect(next, old, V.Load(ref anchor, i), share);
            V point = SimdMath.Shrink(mean, isEven ? V.Of(even) : V.Of(tau) * V.Load(ref l1, i));
            V.Store(mean, ref v, i);
            V.Store(hasRidge ? point / V.Fma(V.Of(tau), V.Load(ref ridge, i), V.Of(1)) : point, ref x, i);
            return (next - old) * (next - old);
        }
    }

    private readonly ref struct AverageLoop(HalpernIteration it, double share) : ILoop
    {
        private readonly ref double u = ref First(it.u),
            nextU = ref First(it.U),
            anchorU = ref First(it.anchorU),
            y = ref First(it.y),
            nextY = ref First(it.Y),
            anchorY = ref First(it.anchorY);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V old = V.Load(ref y, i),
                next = V.Load(ref nextY, i);
            V.Store(Reflect(V.Load(ref nextU, i), V.Load(ref u, i), V.Load(ref anchorU, i), share), ref u, i);
            V.Store(Reflect(next, old, V.Load(ref anchorY, i), share), ref y, i);
            return (next - old) * (next - old);
        }
    }

    private readonly ref struct DualLoop(HalpernIteration it) : ILoop
    {
        private readonly ref double u = ref First(it.u),
            nextU = ref First(it.U),
            y = ref First(it.y),
            nextY = ref First(it.Y);
        private readonly ref double centre = ref First(it.centre),
            weights = ref First(it.weights),
            slopes = ref First(it.part.Slopes);
        private readonly double sigma = it.sigma;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V next = V.Load(ref nextU, i),
                w = V.Load(ref weights, i),
                ahead = next - V.Load(ref u, i) + (next - V.Load(ref centre, i));
            V.Store(
                V.Fma(w, V.Fma(V.Of(sigma), ahead, V.Load(ref y, i)), V.Of(sigma) * V.Load(ref slopes, i))
                    / (w + V.Of(sigma)),
                ref nextY,
                i
            );
            return default;
        }
    }
}
