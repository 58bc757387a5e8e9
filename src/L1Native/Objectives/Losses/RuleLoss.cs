using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Encoded targets, and row weights. A row of weight 0 counts for nothing, even where its loss overflows.</summary>
internal readonly ref struct RowData(ReadOnlySpan<double> targets, ReadOnlySpan<double> weights)
{
    public readonly ReadOnlySpan<double> Targets = targets;
    public readonly ReadOnlySpan<double> Weights = weights;
}

/// <summary>A loss's formulas for one vector of rows. Rules are structs so that the loops around them inline them.</summary>
internal interface ILossRule
{
    V Value<V>(V z, V y)
        where V : struct, ISimd<V>;

    V Slope<V>(V z, V y, out V curvature)
        where V : struct, ISimd<V>;

    /// <summary>Value(z + dz) - Value(z), without that subtraction's cancellation.</summary>
    V Change<V>(V z, V dz, V y)
        where V : struct, ISimd<V>;

    /// <summary>The least weight that a fully damped model gives a row, where slope and result include the row's weight.</summary>
    V LeastWeight<V>(V z, V y, V slope)
        where V : struct, ISimd<V>;
}

/// <summary>The loops over rows that all losses share.</summary>
internal abstract class RuleLoss<TRule>(string name, double? parameter, TRule rule) : Loss(name, parameter)
    where TRule : struct, ILossRule
{
    internal override double Sum(RowData rows, ReadOnlySpan<double> z) =>
        ParallelLoop.Sum(new ValueLoop(rule, rows, z, default), z.Length);

    internal override void Values(RowData rows, ReadOnlySpan<double> z, Span<double> values) =>
        ParallelLoop.Sum(new ValueLoop(rule, rows, z, values[..z.Length]), z.Length);

    internal override void Differentiate(
        RowData rows,
        ReadOnlySpan<double> z,
        Span<double> slopes,
        Span<double> curvatures
    ) => ParallelLoop.Sum(new SlopeLoop(rule, rows, z, slopes, curvatures), z.Length);

    internal override double Change(RowData rows, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step) =>
        ParallelLoop.Sum(new ChangeLoop(rule, rows, z, dz, step), z.Length);

    internal override void ModelWeights(
        RowData rows,
        ReadOnlySpan<double> z,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<double> curvatures,
        double damping,
        Span<double> result
    ) => ParallelLoop.Sum(new WeightLoop(rule, rows, z, slopes, curvatures, damping, result), z.Length);

    [MethodImpl(Simd.Inline)]
    private static V Weigh<V>(V weight, V value)
        where V : struct, ISimd<V> => V.IfZero(weight, default, weight * value);

    private readonly ref struct ValueLoop(TRule rule, RowData rows, ReadOnlySpan<double> z, Span<double> values) : ILoop
    {
        private readonly ref double z = ref Simd.Start(z, z.Length),
            y = ref Simd.Start(rows.Targets, z.Length),
            v = ref Simd.Start(rows.Weights, z.Length);
        private readonly ref double values = ref Simd.Start<double>(values, 0);
        private readonly bool keeps = !values.IsEmpty;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V value = Weigh(V.Load(ref v, i), rule.Value(V.Load(ref z, i), V.Load(ref y, i)));
            if (keeps)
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
        private readonly ref double z = ref Simd.Start(z, z.Length),
            y = ref Simd.Start(rows.Targets, z.Length),
            v = ref Simd.Start(rows.Weights, z.Length);
        private readonly ref double slopes = ref Simd.Start<double>(slopes, z.Length),
            curvatures = ref Simd.Start<double>(curvatures, z.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V slope = rule.Slope(V.Load(ref z, i), V.Load(ref y, i), out V curvature),
                weight = V.Load(ref v, i);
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
        private readonly ref double z = ref Simd.Start(z, z.Length),
            dz = ref Simd.Start(dz, z.Length);
        private readonly ref double y = ref Simd.Start(rows.Targets, z.Length),
            v = ref Simd.Start(rows.Weights, z.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> =>
            Weigh(V.Load(ref v, i), rule.Change(V.Load(ref z, i), V.Of(step) * V.Load(ref dz, i), V.Load(ref y, i)));
    }

    private readonly ref struct WeightLoop(
        TRule rule,
        RowData rows,
        ReadOnlySpan<double> z,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<double> curvatures,
        double damping,
        Span<double> result
    ) : ILoop
    {
        private readonly ref double z = ref Simd.Start(z, z.Length),
            y = ref Simd.Start(rows.Targets, z.Length),
            slopes = ref Simd.Start(slopes, z.Length);
        private readonly ref double curvatures = ref Simd.Start(curvatures, z.Length),
            result = ref Simd.Start<double>(result, z.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V least = V.Of(damping) * rule.LeastWeight(V.Load(ref z, i), V.Load(ref y, i), V.Load(ref slopes, i));
            V.Store(V.Max(V.Load(ref curvatures, i), least), ref result, i);
            return default;
        }
    }
}
