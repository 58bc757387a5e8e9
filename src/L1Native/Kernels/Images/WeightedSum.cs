using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>The inner loop of every filter: a weighted sum of lines, which may be shifts of one another.</summary>
internal readonly unsafe ref struct WeightedSum(
    double** lines,
    ReadOnlySpan<double> weights,
    nint start,
    double* target,
    nint length
) : IKernel
{
    /// <summary>Sums that are independent of each other hide the latency of a multiply-add.</summary>
    private const int Unrolling = 8;

    private readonly ReadOnlySpan<double> weights = weights;

    /// <summary>Sets target[j] to the sum over t of weights[t] lines[t][start + j].</summary>
    [MethodImpl(Simd.Inline)]
    public static void Write(double** lines, ReadOnlySpan<double> weights, double* target, int length, int start = 0)
    {
        var kernel = new WeightedSum(lines, weights, start, target, length);
        Simd.Run(ref kernel, length);
    }

    /// <summary>The same on a stretch of rows that repeat with a period.</summary>
    [MethodImpl(Simd.Hot)]
    public static void WriteWrapped(
        double** rows,
        ReadOnlySpan<double> weights,
        int period,
        Segment stretch,
        double* target
    )
    {
        for (int done = 0; done < stretch.Length; )
        {
            int start = ImageShape.Wrap(stretch.From + done, period);
            int length = Math.Min(stretch.Length - done, period - start);
            Write(rows, weights, target + done, length, start);
            done += length;
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Run<V>()
        where V : struct, ISimd<V>
    {
        nint j = 0;
        for (; j <= length - Unrolling * V.Width; j += Unrolling * V.Width)
            SumEight<V>(j);

        // The last vector overlaps the one before it, in place of a scalar tail.
        for (; j < length; j += V.Width)
            SumOne<V>(Math.Min(j, length - V.Width));
    }

    [MethodImpl(Simd.Inline)]
    private void SumOne<V>(nint j)
        where V : struct, ISimd<V>
    {
        V sum = default;
        for (int t = 0; t < weights.Length; t++)
            sum = V.Fma(V.Of(weights[t]), V.Load(ref *lines[t], start + j), sum);
        V.Store(sum, ref *target, j);
    }

    [MethodImpl(Simd.Inline)]
    private void SumEight<V>(nint j)
        where V : struct, ISimd<V>
    {
        V s0 = default;
        V s1 = default;
        V s2 = default;
        V s3 = default;
        V s4 = default;
        V s5 = default;
        V s6 = default;
        V s7 = default;
        for (int t = 0; t < weights.Length; t++)
        {
            V weight = V.Of(weights[t]);
            ref double line = ref lines[t][start + j];
            s0 = V.Fma(weight, V.Load(ref line, 0), s0);
            s1 = V.Fma(weight, V.Load(ref line, V.Width), s1);
            s2 = V.Fma(weight, V.Load(ref line, 2 * V.Width), s2);
            s3 = V.Fma(weight, V.Load(ref line, 3 * V.Width), s3);
            s4 = V.Fma(weight, V.Load(ref line, 4 * V.Width), s4);
            s5 = V.Fma(weight, V.Load(ref line, 5 * V.Width), s5);
            s6 = V.Fma(weight, V.Load(ref line, 6 * V.Width), s6);
            s7 = V.Fma(weight, V.Load(ref line, 7 * V.Width), s7);
        }

        ref double sums = ref target[j];
        V.Store(s0, ref sums, 0);
        V.Store(s1, ref sums, V.Width);
        V.Store(s2, ref sums, 2 * V.Width);
        V.Store(s3, ref sums, 3 * V.Width);
        V.Store(s4, ref sums, 4 * V.Width);
        V.Store(s5, ref sums, 5 * V.Width);
        V.Store(s6, ref sums, 6 * V.Width);
        V.Store(s7, ref sums, 7 * V.Width);
    }
}
