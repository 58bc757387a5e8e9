using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>The sum of w |x|, where w is lambda times each penalty factor, and the paper's residuals built on it.</summary>
internal static class Penalty
{
    public static double Value(ReadOnlySpan<double> w, ReadOnlySpan<double> x) => Vectors.AbsDot(x, w);

    /// <summary>Value(x + step d) - Value(x), with an error in proportion to the step.</summary>
    public static double Change(ReadOnlySpan<double> w, ReadOnlySpan<double> x, ReadOnlySpan<double> d, double step) =>
        Simd.Sum(new ChangeLoop(w, x, d, step), x.Length);

    /// <summary>The norm of the minimum-norm subgradient, the paper's g(x).</summary>
    public static double Residual(ReadOnlySpan<double> w, ReadOnlySpan<double> x, ReadOnlySpan<double> gradient) =>
        Math.Sqrt(Simd.Sum(new ResidualLoop(w, x, gradient), x.Length));

    /// <summary>The norms of the paper's g^eps(x) on the entries within sqrt(tolerance) of 0, and on the rest.</summary>
    public static (double Small, double Large) WeakResidual(
        ReadOnlySpan<double> w,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double tolerance
    )
    {
        double threshold = Math.Sqrt(tolerance),
            slack = threshold * Math.Sqrt(threshold);
        return (
            Math.Sqrt(Simd.Sum(new WeakLoop(w, x, gradient, threshold, slack, small: true), x.Length)),
            Math.Sqrt(Simd.Sum(new WeakLoop(w, x, gradient, threshold, slack, small: false), x.Length))
        );
    }

    /// <summary>Sets d to the proximal gradient step of length 1 / t, and returns the norm of the paper's G_t = -t d.</summary>
    public static double ProximalStep(
        ReadOnlySpan<double> w,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double t,
        Span<double> d
    ) => Math.Sqrt(Simd.Sum(new ProximalLoop(w, x, gradient, t, d), x.Length));

    /// <summary>One entry of the minimum-norm subgradient.</summary>
    [MethodImpl(Simd.Inline)]
    public static double Subgradient(double w, double x, double gradient) =>
        Subgradient(new Scalar(w), new Scalar(x), new Scalar(gradient)).Raw;

    /// <summary>Lists the entries beyond a threshold, and those with no penalty, where the objective is smooth even at 0.</summary>
    [MethodImpl(Simd.Hot)]
    public static int Support(ReadOnlySpan<double> w, ReadOnlySpan<double> x, double threshold, Span<int> indices)
    {
        int count = 0;
        for (int j = 0; j < x.Length; j++)
        {
            if (Math.Abs(x[j]) > threshold || w[j] == 0)
                indices[count++] = j;
        }

        return count;
    }

    /// <summary>The magnitude with the sign of <paramref name="x"/>, where 0 counts as positive.</summary>
    [MethodImpl(Simd.Inline)]
    public static V Signed<V>(V magnitude, V x)
        where V : struct, ISimd<V> => V.IfLess(x, default, -magnitude, magnitude);

    [MethodImpl(Simd.Inline)]
    private static V Subgradient<V>(V w, V x, V gradient)
        where V : struct, ISimd<V> => V.IfZero(x, SimdMath.Shrink(gradient, w), gradient + Signed(w, x));

    private readonly ref struct ChangeLoop(
        ReadOnlySpan<double> w,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> d,
        double step
    ) : ILoop
    {
        private readonly ref double w = ref Simd.Start(w, x.Length),
            x = ref Simd.Start(x, x.Length),
            d = ref Simd.Start(d, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V size = V.Abs(V.Load(ref x, i)),
                outward = Signed(V.Of(step) * V.Load(ref d, i), V.Load(ref x, i));
            return V.Load(ref w, i) * V.Max(outward, -outward - size - size);
        }
    }

    private readonly ref struct ResidualLoop(
        ReadOnlySpan<double> w,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient
    ) : ILoop
    {
        private readonly ref double w = ref Simd.Start(w, x.Length),
            x = ref Simd.Start(x, x.Length),
            g = ref Simd.Start(gradient, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V entry = Subgradient(V.Load(ref w, i), V.Load(ref x, i), V.Load(ref g, i));
            return entry * entry;
        }
    }

    private readonly ref struct WeakLoop(
        ReadOnlySpan<double> w,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double threshold,
        double slack,
        bool small
    ) : ILoop
    {
        private readonly ref double w = ref Simd.Start(w, x.Length),
            x = ref Simd.Start(x, x.Length),
            g = ref Simd.Start(gradient, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V weight = V.Load(ref w, i),
                point = V.Load(ref x, i),
                gradient = V.Load(ref g, i),
                limit = V.IfZero(weight, V.Of(-1), V.Of(threshold));
            V entry = small
                ? V.IfLess(limit, V.Abs(point), default, SimdMath.Shrink(gradient, weight + V.Of(slack)))
                : V.IfLess(limit, V.Abs(point), gradient + Signed(weight, point), default);
            return entry * entry;
        }
    }

    private readonly ref struct ProximalLoop(
        ReadOnlySpan<double> w,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double t,
        Span<double> d
    ) : ILoop
    {
        private readonly ref double w = ref Simd.Start(w, x.Length),
            x = ref Simd.Start(x, x.Length),
            g = ref Simd.Start(gradient, x.Length);
        private readonly ref double d = ref Simd.Start<double>(d, x.Length);
        private readonly double length = 1 / t;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            // Subtracting x from the new point would lose a short step's digits.
            V weight = V.Load(ref w, i),
                point = V.Load(ref x, i),
                gradient = V.Load(ref g, i),
                pull = V.Of(t) * point - gradient;
            V step = V.IfLess(weight, V.Abs(pull), V.Of(-length) * (gradient + Signed(weight, pull)), -point);
            V.Store(step, ref d, i);
            return V.Of(t) * step * (V.Of(t) * step);
        }
    }
}
