using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

internal static class RowSums
{
    /// <summary>result = the sum of coefficients[i] times row rows[i] of a matrix, four rows at a time.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Combine(
        ReadOnlySpan<double> matrix,
        int stride,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<double> coefficients,
        Span<double> result
    )
    {
        result.Clear();
        int i = 0;
        for (; i + 4 <= rows.Length; i += 4)
            Simd.Sum(
                new FourRowsLoop(matrix, stride, rows.Slice(i, 4), coefficients.Slice(i, 4), result),
                result.Length
            );
        for (; i < rows.Length; i++)
            Vectors.AddScaled(coefficients[i], matrix.Slice(rows[i] * stride, result.Length), result);
    }

    [method: MethodImpl(Simd.Inline)]
    private readonly ref struct FourRowsLoop(
        ReadOnlySpan<double> matrix,
        int stride,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<double> factors,
        Span<double> result
    ) : ILoop
    {
        private readonly ref double a = ref Simd.Start(matrix[(rows[0] * stride)..], result.Length),
            b = ref Simd.Start(matrix[(rows[1] * stride)..], result.Length);
        private readonly ref double c = ref Simd.Start(matrix[(rows[2] * stride)..], result.Length),
            d = ref Simd.Start(matrix[(rows[3] * stride)..], result.Length);
        private readonly ref double sum = ref Simd.Start<double>(result, result.Length);
        private readonly double p = factors[0],
            q = factors[1],
            r = factors[2],
            s = factors[3];

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V first = V.Fma(V.Of(p), V.Load(ref a, i), V.Fma(V.Of(q), V.Load(ref b, i), V.Load(ref sum, i)));
            V.Store(V.Fma(V.Of(r), V.Load(ref c, i), V.Fma(V.Of(s), V.Load(ref d, i), first)), ref sum, i);
            return default;
        }
    }
}
