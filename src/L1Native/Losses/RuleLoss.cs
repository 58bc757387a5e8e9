using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>The vector loops over rows that the built-in losses share.</summary>
internal abstract class RuleLoss<TRule>(string name, double? parameter, TRule rule)
    : Loss(name, parameter),
        ISeparableLoss
    where TRule : struct, ILossRule
{
    public double Sum(RowData rows, ReadOnlySpan<double> z) =>
        ParallelLoop.Sum(new ValueLoop(rule, rows, z, values: default), z.Length);

    public virtual double LeastSum(RowData rows) => 0;

    public void Values(RowData rows, ReadOnlySpan<double> z, Span<double> values) =>
        ParallelLoop.Sum(new ValueLoop(rule, rows, z, values[..z.Length]), z.Length);

    public void Differentiate(RowData rows, ReadOnlySpan<double> z, Span<double> slopes, Span<double> curvatures) =>
        ParallelLoop.Sum(new SlopeLoop(rule, rows, z, slopes, curvatures), z.Length);

    public double Change(RowData rows, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step) =>
        ParallelLoop.Sum(new ChangeLoop(rule, rows, z, dz, step), z.Length);

    public double ConjugateSum(RowData rows, ReadOnlySpan<double> slopes, double scale) =>
        ParallelLoop.Sum(new ConjugateLoop(rule, rows, slopes, scale), slopes.Length);

    public void ModelWeights(RowData rows, RowPoint at, double damping, Span<double> result) =>
        ParallelLoop.Sum(new WeightLoop(rule, rows, at, damping, result), at.Z.Length);

    [MethodImpl(Simd.Inline)]
    private static V Weigh<V>(V weight, V value)
        where V : struct, ISimd<V> => V.IfZero(weight, default, weight * value);

    private readonly ref struct ValueLoop(TRule rule, RowData rows, ReadOnlySpan<double> z, Span<double> values) : ILoop
    {
        private readonly ref double z = ref Simd.Start(z, z.Length);
        private readonly ref double targets = ref Simd.Start(rows.Targets, z.Length);
        private readonly ref double weights = ref Simd.Start(rows.Weights, z.Length);
        private readonly ref double values = ref Simd.Start<double>(values, 0);
        private readonly bool keepsValues = !values.IsEmpty;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V value = Weigh(V.Load(ref weights, i), rule.Value(V.Load(ref z, i), V.Load(ref targets, i)));
            if (keepsValues)
                V.Store(value, ref values, i);
            return value;
        }
    }

    private readonly ref struct SlopeLoop(
        TRule rule,
        RowData rows,
        ReadOnlySpan<double> z,
        Span<double> slopes,
        Span<double> curvatures
    ) : ILoop
    {
        private readonly ref double z = ref Simd.Start(z, z.Length);
        private readonly ref double targets = ref Simd.Start(rows.Targets, z.Length);
        private readonly ref double weights = ref Simd.Start(rows.Weights, z.Length);
        private readonly ref double slopes = ref Simd.Start<double>(slopes, z.Length);
        private readonly ref double curvatures = ref Simd.Start<double>(curvatures, z.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V slope = rule.Slope(V.Load(ref z, i), V.Load(ref targets, i), out V curvature);
            V weight = V.Load(ref weights, i);
            V.Store(Weigh(weight, slope), ref slopes, i);
            V.Store(Weigh(weight, curvature), ref curvatures, i);
            return default;
        }
    }

    private readonly ref struct ChangeLoop(
        TRule rule,
        RowData rows,
        ReadOnlySpan<double> z,
        ReadOnlySpan<double> dz,
        double step
    ) : ILoop
    {
        private readonly ref double z = ref Simd.Start(z, z.Length);
        private readonly ref double dz = ref Simd.Start(dz, z.Length);
        private readonly ref double targets = ref Simd.Start(rows.Targets, z.Length);
        private readonly ref double weights = ref Simd.Start(rows.Weights, z.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V move = V.Of(step) * V.Load(ref dz, i);
            V change = rule.Change(V.Load(ref z, i), move, V.Load(ref targets, i));
            return Weigh(V.Load(ref weights, i), change);
        }
    }

    private readonly ref struct ConjugateLoop(TRule rule, RowData rows, ReadOnlySpan<double> slopes, double scale)
        : ILoop
    {
        private readonly ref double slopes = ref Simd.Start(slopes, slopes.Length);
        private readonly ref double targets = ref Simd.Start(rows.Targets, slopes.Length);
        private readonly ref double weights = ref Simd.Start(rows.Weights, slopes.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V weight = V.Load(ref weights, i);
            V ownSlope = V.IfZero(weight, default, V.Of(scale) * V.Load(ref slopes, i) / weight);
            return Weigh(weight, rule.Conjugate(ownSlope, V.Load(ref targets, i)));
        }
    }

    private readonly ref struct WeightLoop(TRule rule, RowData rows, RowPoint at, double damping, Span<double> result)
        : ILoop
    {
        private readonly ref double z = ref Simd.Start<double>(at.Z, at.Z.Length);
        private readonly ref double targets = ref Simd.Start(rows.Targets, at.Z.Length);
        private readonly ref double slopes = ref Simd.Start<double>(at.Slopes, at.Z.Length);
        private readonly ref double curvatures = ref Simd.Start<double>(at.Curvatures, at.Z.Length);
        private readonly ref double result = ref Simd.Start<double>(result, at.Z.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V least = rule.LeastWeight(V.Load(ref z, i), V.Load(ref targets, i), V.Load(ref slopes, i));
            V.Store(V.Max(V.Load(ref curvatures, i), V.Of(damping) * least), ref result, i);
            return default;
        }
    }
}
