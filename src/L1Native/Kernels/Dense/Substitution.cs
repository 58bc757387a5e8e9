using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Triangular solves with an upper factor U stored by rows, a block of rows at a time: the block's triangle on the
/// diagonal in scalars, and the rest of its rows in vectors. The rows and the right-hand side are padded to whole
/// blocks, and the padding may hold anything.
/// </summary>
internal static class Substitution
{
    /// <summary>Rows in a block. The columns after a block then start on a whole vector.</summary>
    private const int Block = Simd.MaxWidth;

    /// <summary>Rows that share one pass over the right-hand side.</summary>
    private const int RowsAtOnce = 4;

    public static int PaddedLength(int size) => Tiles.RoundUp(size, Block);

    /// <summary>Overwrites b with the solution of U'x = b.</summary>
    public readonly ref struct Forward(Span<double> u, int stride, int size, Span<double> b) : IKernel
    {
        private readonly Span<double> u = u;
        private readonly Span<double> b = b;

        [MethodImpl(Simd.Hot)]
        public void Run<V>()
            where V : struct, ISimd<V>
        {
            ref double x = ref Simd.Start<double>(b, PaddedLength(size));
            for (int first = 0; first < size; first += Block)
            {
                int end = Math.Min(first + Block, size);
                SolveTriangle(first, end);
                if (end == size)
                    return;

                for (int i = first; i < end; i += RowsAtOnce)
                    SubtractFromLater<V>(i, end, ref x);
            }
        }

        [MethodImpl(Simd.Inline)]
        private void SolveTriangle(int first, int end)
        {
            for (int i = first; i < end; i++)
            {
                double sum = b[i];
                for (int p = first; p < i; p++)
                    sum = double.MultiplyAddEstimate(-u[p * stride + i], b[p], sum);
                b[i] = sum * (1 / u[i * stride + i]); // The division need not wait for the sum.
            }
        }

        /// <summary>
        /// Takes the four solved unknowns from i on out of the equations from <paramref name="from"/> on.
        /// </summary>
        [MethodImpl(Simd.Inline)]
        private void SubtractFromLater<V>(int i, int from, ref double x)
            where V : struct, ISimd<V>
        {
            ref double r0 = ref u[i * stride];
            ref double r1 = ref u[(i + 1) * stride];
            ref double r2 = ref u[(i + 2) * stride];
            ref double r3 = ref u[(i + 3) * stride];
            V x0 = V.Of(-b[i]);
            V x1 = V.Of(-b[i + 1]);
            V x2 = V.Of(-b[i + 2]);
            V x3 = V.Of(-b[i + 3]);

            nint end = size;
            for (nint j = from; j < end; j += V.Width)
            {
                V sum = V.Fma(x1, V.Load(ref r1, j), V.Fma(x0, V.Load(ref r0, j), V.Load(ref x, j)));
                V.Store(V.Fma(x3, V.Load(ref r3, j), V.Fma(x2, V.Load(ref r2, j), sum)), ref x, j);
            }
        }
    }

    /// <summary>Overwrites b with the solution of U x = b.</summary>
    public readonly ref struct Backward(Span<double> u, int stride, int size, Span<double> b) : IKernel
    {
        private readonly Span<double> u = u;
        private readonly Span<double> b = b;

        [MethodImpl(Simd.Hot)]
        public void Run<V>()
            where V : struct, ISimd<V>
        {
            ref double x = ref Simd.Start<double>(b, PaddedLength(size));
            nint lastVector = (size - 1) / V.Width * V.Width;
            V lanesInside = V.Of(size - lastVector);
            for (int first = (size - 1) / Block * Block; first >= 0; first -= Block)
            {
                int end = Math.Min(first + Block, size);
                if (end < size)
                {
                    for (int i = first; i < end; i += RowsAtOnce)
                        SubtractSolved(i, end, lastVector, lanesInside, ref x);
                }

                SolveTriangle(first, end);
            }
        }

        /// <summary>
        /// Takes the solved unknowns from <paramref name="from"/> on out of the four equations from i on.
        /// </summary>
        [MethodImpl(Simd.Inline)]
        private void SubtractSolved<V>(int i, int from, nint last, V lanesInside, ref double x)
            where V : struct, ISimd<V>
        {
            ref double r0 = ref u[i * stride];
            ref double r1 = ref u[(i + 1) * stride];
            ref double r2 = ref u[(i + 2) * stride];
            ref double r3 = ref u[(i + 3) * stride];

            // csharpier-ignore-start
            V s0 = default, s1 = default, s2 = default, s3 = default;
            // csharpier-ignore-end
            for (nint j = from; j < last; j += V.Width)
            {
                V known = V.Load(ref x, j);
                s0 = V.Fma(known, V.Load(ref r0, j), s0);
                s1 = V.Fma(known, V.Load(ref r1, j), s1);
                s2 = V.Fma(known, V.Load(ref r2, j), s2);
                s3 = V.Fma(known, V.Load(ref r3, j), s3);
            }

            // The last vector reaches into the padding, whose lanes are left out.
            V tail = V.Load(ref x, last);
            b[i] -= V.Sum(V.IfLess(V.Lanes, lanesInside, V.Fma(tail, V.Load(ref r0, last), s0), s0));
            b[i + 1] -= V.Sum(V.IfLess(V.Lanes, lanesInside, V.Fma(tail, V.Load(ref r1, last), s1), s1));
            b[i + 2] -= V.Sum(V.IfLess(V.Lanes, lanesInside, V.Fma(tail, V.Load(ref r2, last), s2), s2));
            b[i + 3] -= V.Sum(V.IfLess(V.Lanes, lanesInside, V.Fma(tail, V.Load(ref r3, last), s3), s3));
        }

        [MethodImpl(Simd.Inline)]
        private void SolveTriangle(int first, int end)
        {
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
