using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>The vector loops behind <see cref="L1Norm"/>.</summary>
internal static class L1Loops
{
    /// <summary>Entries of the minimum-norm subgradient.</summary>
    [MethodImpl(Simd.Inline)]
    public static V Subgradient<V>(V weight, V x, V gradient)
        where V : struct, ISimd<V> =>
        V.IfZero(x, SimdMath.SoftThreshold(gradient, weight), gradient + Signed(weight, x));

    /// <summary>The magnitude with the sign of <paramref name="x"/>, where 0 counts as positive.</summary>
    [MethodImpl(Simd.Inline)]
    private static V Signed<V>(V magnitude, V x)
        where V : struct, ISimd<V> => V.IfLess(x, default, -magnitude, magnitude);

    /// <summary>The size up to which the paper counts an entry as 0. A free entry never counts so.</summary>
    [MethodImpl(Simd.Inline)]
    private static V SmallUpTo<V>(V weight, double threshold)
        where V : struct, ISimd<V> => V.IfZero(weight, V.Of(-1), V.Of(threshold));

    internal readonly ref struct ChangeLoop(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> d,
        double step
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, x.Length);
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double d = ref Simd.Start(d, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V size = V.Abs(V.Load(ref x, i));
            V outward = Signed(V.Of(step) * V.Load(ref d, i), V.Load(ref x, i));
            V ifCrossing = -outward - size - size;
            return V.Load(ref weights, i) * V.Max(outward, ifCrossing);
        }
    }

    internal readonly ref struct ResidualLoop(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, x.Length);
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double gradient = ref Simd.Start(gradient, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V entry = Subgradient(V.Load(ref weights, i), V.Load(ref x, i), V.Load(ref gradient, i));
            return entry * entry;
        }
    }

    internal readonly ref struct SubgradientLoop(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        Span<double> result
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, x.Length);
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double gradient = ref Simd.Start(gradient, x.Length);
        private readonly ref double result = ref Simd.Start<double>(result, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V.Store(Subgradient(V.Load(ref weights, i), V.Load(ref x, i), V.Load(ref gradient, i)), ref result, i);
            return default;
        }
    }

    /// <summary>The conjugate of w |x| + c x^2 / 2. With no c, it is infinite past w.</summary>
    internal readonly ref struct ConjugateLoop(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> ridge,
        ReadOnlySpan<double> sizes,
        double scale
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, sizes.Length);
        private readonly ref double ridge = ref Simd.Start(ridge, sizes.Length);
        private readonly ref double sizes = ref Simd.Start(sizes, sizes.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V weight = V.Load(ref weights, i);
            V curvature = V.Load(ref ridge, i);
            V excess = V.Of(scale) * V.Load(ref sizes, i) - weight;
            V conjugate = V.IfLess(default, excess, excess * excess / (curvature + curvature), default);
            return V.IfZero(weight + curvature, default, conjugate);
        }
    }

    /// <summary>
    /// How far each penalised entry's scaled gradient is from balancing its penalty, times the entry.
    /// </summary>
    internal readonly ref struct SlackLoop(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double scale
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, x.Length);
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double gradient = ref Simd.Start(gradient, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V weight = V.Load(ref weights, i);
            V point = V.Load(ref x, i);
            V slack = V.Fma(V.Of(scale), V.Load(ref gradient, i), Signed(weight, point));
            return V.IfZero(weight, default, slack * point);
        }
    }

    /// <summary>The squares of g^eps on the entries that count as 0, whose thresholds get some slack.</summary>
    internal readonly ref struct SmallEntryLoop(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double threshold,
        double slack
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, x.Length);
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double gradient = ref Simd.Start(gradient, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V weight = V.Load(ref weights, i);
            V excess = SimdMath.SoftThreshold(V.Load(ref gradient, i), weight + V.Of(slack));
            V entry = V.IfLess(SmallUpTo(weight, threshold), V.Abs(V.Load(ref x, i)), default, excess);
            return entry * entry;
        }
    }

    /// <summary>The squares of g^eps on the other entries.</summary>
    internal readonly ref struct LargeEntryLoop(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double threshold
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, x.Length);
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double gradient = ref Simd.Start(gradient, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V weight = V.Load(ref weights, i);
            V point = V.Load(ref x, i);
            V slope = V.Load(ref gradient, i) + Signed(weight, point);
            V entry = V.IfLess(SmallUpTo(weight, threshold), V.Abs(point), slope, default);
            return entry * entry;
        }
    }

    internal readonly ref struct ProximalLoop(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double t,
        Span<double> d
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, x.Length);
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double gradient = ref Simd.Start(gradient, x.Length);
        private readonly ref double d = ref Simd.Start<double>(d, x.Length);
        private readonly double length = 1 / t;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V weight = V.Load(ref weights, i);
            V point = V.Load(ref x, i);
            V slope = V.Load(ref gradient, i);
            V linear = V.Of(t) * point - slope;

            // Subtracting x from the new point would lose a short step's digits.
            V step = V.IfLess(weight, V.Abs(linear), V.Of(-length) * (slope + Signed(weight, linear)), -point);
            V.Store(step, ref d, i);
            return V.Of(t) * step * (V.Of(t) * step);
        }
    }

    internal readonly ref struct RatioLoop(ReadOnlySpan<double> weights, ReadOnlySpan<double> gradient) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, gradient.Length);
        private readonly ref double gradient = ref Simd.Start(gradient, gradient.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V weight = V.Load(ref weights, i);
            return V.IfZero(weight, default, V.Abs(V.Load(ref gradient, i)) / weight);
        }
    }

    /// <summary>Leaves a flag 0 only where x is 0 and the gradient is under the given share of the weight.</summary>
    internal readonly ref struct CandidateLoop(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double share,
        Span<double> flags
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, x.Length);
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double gradient = ref Simd.Start(gradient, x.Length);
        private readonly ref double flags = ref Simd.Start<double>(flags, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V bar = V.Of(share) * V.Load(ref weights, i);
            V.Store(V.IfLess(V.Abs(V.Load(ref gradient, i)), bar, V.Load(ref x, i), V.Of(1)), ref flags, i);
            return default;
        }
    }

    /// <summary>
    /// The norm is linear in an orthant, so the subgradient gives the slope along any move that stays there.
    /// </summary>
    internal readonly ref struct OrthantLoop(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> subgradient,
        Span<double> move
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, x.Length);
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double subgradient = ref Simd.Start(subgradient, x.Length);
        private readonly ref double move = ref Simd.Start<double>(move, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V point = V.Load(ref x, i);
            V slope = V.Load(ref subgradient, i);
            V wanted = V.Load(ref move, i);
            V side = V.IfZero(point, -slope, point);
            V stopped = V.IfLess(side, default, V.Min(wanted, -point), V.Max(wanted, -point));
            V kept = V.IfZero(V.Load(ref weights, i), wanted, V.IfZero(side, default, stopped));
            V.Store(kept, ref move, i);
            return slope * kept;
        }
    }

    internal readonly ref struct DistanceLoop(ReadOnlySpan<double> weights, ReadOnlySpan<double> x, Span<double> result)
        : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, x.Length);
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double result = ref Simd.Start<double>(result, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V.Store(V.IfZero(V.Load(ref weights, i), V.Of(double.PositiveInfinity), V.Load(ref x, i)), ref result, i);
            return default;
        }
    }
}
