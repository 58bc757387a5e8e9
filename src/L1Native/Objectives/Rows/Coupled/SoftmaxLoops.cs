using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The vector loops of <see cref="Softmax"/>. Each takes a vector of rows through all the classes, which lie a stride
/// apart.
/// </summary>
internal static class SoftmaxLoops
{
    /// <summary>
    /// No class falls further behind than this, which keeps products clear of slow subnormal numbers.
    /// </summary>
    private const double LargestLogOdds = 300;

    [MethodImpl(Simd.Inline)]
    private static V Highest<V>(ref double z, nint row, nint stride, nint end)
        where V : struct, ISimd<V>
    {
        V highest = V.Load(ref z, row);
        for (nint i = row + stride; i < end; i += stride)
            highest = V.Max(highest, V.Load(ref z, i));
        return highest;
    }

    [MethodImpl(Simd.Inline)]
    private static V Odds<V>(V z, V highest)
        where V : struct, ISimd<V> => V.Exp(V.Max(z - highest, V.Of(-LargestLogOdds)));

    public readonly ref struct Value(RowData rows, int stride, ReadOnlySpan<double> z) : ILoop
    {
        private readonly ref double z = ref Simd.Start(z, rows.Targets.Length);
        private readonly ref double targets = ref Simd.Start(rows.Targets, 0);
        private readonly ref double weights = ref Simd.Start(rows.Weights, stride);
        private readonly nint end = rows.Targets.Length;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint row)
            where V : struct, ISimd<V>
        {
            V highest = Highest<V>(ref z, row, stride, end);
            V totalOdds = default;
            V shortfall = default;
            for (nint i = row; i < end; i += stride)
            {
                totalOdds += Odds(V.Load(ref z, i), highest);
                shortfall = V.Fma(V.Load(ref targets, i), highest - V.Load(ref z, i), shortfall);
            }

            V weight = V.Load(ref weights, row);
            return V.IfZero(weight, default, weight * (V.Log(totalOdds) + shortfall));
        }
    }

    public readonly ref struct Slope(
        RowData rows,
        int stride,
        ReadOnlySpan<double> z,
        Span<double> chances,
        Span<double> slopes,
        Span<double> curvatures
    ) : ILoop
    {
        private readonly ref double z = ref Simd.Start(z, rows.Targets.Length);
        private readonly ref double targets = ref Simd.Start(rows.Targets, 0);
        private readonly ref double weights = ref Simd.Start(rows.Weights, stride);
        private readonly ref double chances = ref Simd.Start<double>(chances, rows.Targets.Length);
        private readonly ref double slopes = ref Simd.Start<double>(slopes, rows.Targets.Length);
        private readonly ref double curvatures = ref Simd.Start<double>(curvatures, rows.Targets.Length);
        private readonly nint end = rows.Targets.Length;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint row)
            where V : struct, ISimd<V>
        {
            V highest = Highest<V>(ref z, row, stride, end);
            V totalOdds = default;
            for (nint i = row; i < end; i += stride)
            {
                V odds = Odds(V.Load(ref z, i), highest);
                V.Store(odds, ref chances, i);
                totalOdds += odds;
            }

            V weight = V.Load(ref weights, row);
            V share = V.Of(1) / totalOdds;
            for (nint i = row; i < end; i += stride)
            {
                V chance = V.IfZero(weight, default, share * V.Load(ref chances, i));
                V.Store(chance, ref chances, i);
                V.Store(weight * (chance - V.Load(ref targets, i)), ref slopes, i);
                V.Store(weight * chance * (V.Of(1) - chance), ref curvatures, i);
            }

            return default;
        }
    }

    public readonly ref struct Change(
        RowData rows,
        int stride,
        ReadOnlySpan<double> chances,
        ReadOnlySpan<double> dz,
        double step
    ) : ILoop
    {
        private readonly ref double targets = ref Simd.Start(rows.Targets, 0);
        private readonly ref double weights = ref Simd.Start(rows.Weights, stride);
        private readonly ref double chances = ref Simd.Start(chances, rows.Targets.Length);
        private readonly ref double dz = ref Simd.Start(dz, rows.Targets.Length);
        private readonly nint end = rows.Targets.Length;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint row)
            where V : struct, ISimd<V>
        {
            V growth = default;
            V ownMove = default;
            for (nint i = row; i < end; i += stride)
            {
                V move = V.Of(step) * V.Load(ref dz, i);
                growth = V.Fma(V.Load(ref chances, i), SimdMath.ExpM1(move), growth);
                ownMove = V.Fma(V.Load(ref targets, i), move, ownMove);
            }

            return V.Load(ref weights, row) * (SimdMath.Log1P(growth) - ownMove);
        }
    }

    /// <summary>A row's Hessian is the covariance of its classes.</summary>
    public readonly ref struct HessianProduct(
        RowData rows,
        int stride,
        ReadOnlySpan<double> chances,
        ReadOnlySpan<double> image,
        Span<double> result
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(rows.Weights, stride);
        private readonly ref double chances = ref Simd.Start(chances, rows.Targets.Length);
        private readonly ref double image = ref Simd.Start(image, rows.Targets.Length);
        private readonly ref double result = ref Simd.Start<double>(result, rows.Targets.Length);
        private readonly nint end = rows.Targets.Length;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint row)
            where V : struct, ISimd<V>
        {
            V mean = default;
            for (nint i = row; i < end; i += stride)
                mean = V.Fma(V.Load(ref chances, i), V.Load(ref image, i), mean);

            V weight = V.Load(ref weights, row);
            for (nint i = row; i < end; i += stride)
                V.Store(weight * V.Load(ref chances, i) * (V.Load(ref image, i) - mean), ref result, i);
            return default;
        }
    }
}
