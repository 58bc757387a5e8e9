using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

internal static class RowSums
{
    /// <summary>Rows added in one pass, which share its load and store of the result.</summary>
    private const int RowsAtOnce = 4;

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
        for (; i + RowsAtOnce <= rows.Length; i += RowsAtOnce)
        {
            var loop = new FourRowsLoop(
                matrix,
                stride,
                rows.Slice(i, RowsAtOnce),
                coefficients.Slice(i, RowsAtOnce),
                result
            );
            Simd.Sum(loop, result.Length);
        }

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
        private readonly ref double row0 = ref Simd.Start(matrix[(rows[0] * stride)..], result.Length);
        private readonly ref double row1 = ref Simd.Start(matrix[(rows[1] * stride)..], result.Length);
        private readonly ref double row2 = ref Simd.Start(matrix[(rows[2] * stride)..], result.Length);
        private readonly ref double row3 = ref Simd.Start(matrix[(rows[3] * stride)..], result.Length);
        private readonly ref double result = ref Simd.Start<double>(result, result.Length);
        private readonly double factor0 = factors[0];
        private readonly double factor1 = factors[1];
        private readonly double factor2 = factors[2];
        private readonly double factor3 = factors[3];

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V sum = V.Fma(V.Of(factor1), V.Load(ref row1, i), V.Load(ref result, i));
            sum = V.Fma(V.Of(factor0), V.Load(ref row0, i), sum);
            sum = V.Fma(V.Of(factor3), V.Load(ref row3, i), sum);
            sum = V.Fma(V.Of(factor2), V.Load(ref row2, i), sum);
            V.Store(sum, ref result, i);
            return default;
        }
    }
}
