using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Triangular solves with an upper factor U stored by rows, eight rows at a time. The rows and the right-hand side are padded
/// to a multiple of 8; the padding may hold anything.
/// </summary>
internal readonly ref struct Substitution(Span<double> u, int stride, int size, Span<double> b, bool transposed)
    : IKernel
{
    private readonly Span<double> u = u,
        b = b;

    public void Run<V>()
        where V : struct, ISimd<V>
    {
        if (transposed)
            Forward<V>();
        else
            Backward<V>();
    }

    [MethodImpl(Simd.Hot)]
    private void Forward<V>()
        where V : struct, ISimd<V>
    {
        ref double x = ref Simd.Start<double>(b, Tiles.RoundUp(size, 8));
        for (int first = 0; first < size; first += 8)
        {
            int end = Math.Min(first + 8, size);
            for (int i = first; i < end; i++)
            {
                double sum = b[i];
                for (int p = first; p < i; p++)
                    sum = double.MultiplyAddEstimate(-u[p * stride + i], b[p], sum);
                b[i] = sum * (1 / u[i * stride + i]); // The division need not wait for the sum.
            }

            for (int i = first; i < end && end < size; i += 4)
            {
                ref double r0 = ref u[i * stride],
                    r1 = ref u[(i + 1) * stride],
                    r2 = ref u[(i + 2) * stride],
                    r3 = ref u[(i + 3) * stride];
                V x0 = V.Of(-b[i]),
                    x1 = V.Of(-b[i + 1]),
                    x2 = V.Of(-b[i + 2]),
                    x3 = V.Of(-b[i + 3]);
                for (nint j = end, stop = size; j < stop; j += V.Width)
                {
                    V sum = V.Fma(x1, V.Load(ref r1, j), V.Fma(x0, V.Load(ref r0, j), V.Load(ref x, j)));
                    V.Store(V.Fma(x3, V.Load(ref r3, j), V.Fma(x2, V.Load(ref r2, j), sum)), ref x, j);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Backward<V>()
        where V : struct, ISimd<V>
    {
        ref double x = ref Simd.Start<double>(b, Tiles.RoundUp(size, 8));
        nint last = (size - 1) / V.Width * V.Width;
        V inside = V.Of(size - last);
        for (int first = (size - 1) / 8 * 8; first >= 0; first -= 8)
        {
            int end = Math.Min(first + 8, size);
            for (int i = first; i < end && end < size; i += 4)
            {
                ref double r0 = ref u[i * stride],
                    r1 = ref u[(i + 1) * stride],
                    r2 = ref u[(i + 2) * stride],
                    r3 = ref u[(i + 3) * stride];
                V s0 = default,
                    s1 = default,
                    s2 = default,
                    s3 = default,
                    known;
                for (nint j = end; j < last; j += V.Width)
                {
                    known = V.Load(ref x, j);
                    (s0, s1) = (V.Fma(known, V.Load(ref r0, j), s0), V.Fma(known, V.Load(ref r1, j), s1));
                    (s2, s3) = (V.Fma(known, V.Load(ref r2, j), s2), V.Fma(known, V.Load(ref r3, j), s3));
                }

                known = V.Load(ref x, last);
                b[i] -= V.Sum(V.IfLess(V.Lanes, inside, V.Fma(known, V.Load(ref r0, last), s0), s0));
                b[i + 1] -= V.Sum(V.IfLess(V.Lanes, inside, V.Fma(known, V.Load(ref r1, last), s1), s1));
                b[i + 2] -= V.Sum(V.IfLess(V.Lanes, inside, V.Fma(known, V.Load(ref r2, last), s2), s2));
                b[i + 3] -= V.Sum(V.IfLess(V.Lanes, inside, V.Fma(known, V.Load(ref r3, last), s3), s3));
            }

            for (int i = end - 1; i >= first; i--)
            {
                double sum = b[i];
                for (int j = end - 1; j > i; j--)
                    sum = double.MultiplyAddEstimate(-u[i * stride + j], b[j], sum);
                b[i] = sum * (1 / u[i * stride + i]);
            }
        }
    }
}
