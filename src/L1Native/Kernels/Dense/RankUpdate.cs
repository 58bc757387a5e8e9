using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>The matrix product inside a Cholesky factorisation, on the rows of the upper factor as they lie.</summary>
internal static class RankUpdate
{
    /// <summary>Rows and columns past the matrix's end that a tile may overwrite.</summary>
    public const int SpareRows = 4, SpareColumns = 8;

    private const int Depth = 128;

    private interface ITile
    {
        static abstract bool Wide { get; }
    }

    /// <summary>
    /// u[i, j] -= the sum of u[p, i] u[p, j] over the source rows p, for the target rows i and the given columns j from i on.
    /// Target rows are taken in fours.
    /// </summary>
    public static void Apply(Span<double> u, int stride, (int From, int To) sources, (int From, int To) targets, (int From, int To) columns)
    {
        var job = new Job(u, stride, sources, targets, columns);
        double products = (double)(sources.To - sources.From) * (targets.To - targets.From) * (columns.To - columns.From);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(products, 1e6));
    }

    [MethodImpl(Simd.Hot)]
    private static void Tile<V, TCount>(ref double left, ref double right, int depth, ref double target, nint stride)
        where V : struct, ISimd<V> where TCount : ITile
    {
        V s00 = default, s10 = default, s20 = default, s30 = default;
        V s01 = default, s11 = default, s21 = default, s31 = default;
        V s02 = default, s12 = default, s22 = default, s32 = default;
        for (; depth > 0; depth--)
        {
            V a, b0 = V.Load(ref right, 0), b1 = TCount.Wide ? V.Load(ref right, V.Width) : default, b2 = TCount.Wide ? V.Load(ref right, 2 * V.Width) : default;
            a = V.Of(Unsafe.Add(ref left, 0));
            s00 = V.Fma(a, b0, s00);
            if (TCount.Wide) (s01, s02) = (V.Fma(a, b1, s01), V.Fma(a, b2, s02));
            a = V.Of(Unsafe.Add(ref left, 1));
            s10 = V.Fma(a, b0, s10);
            if (TCount.Wide) (s11, s12) = (V.Fma(a, b1, s11), V.Fma(a, b2, s12));
            a = V.Of(Unsafe.Add(ref left, 2));
            s20 = V.Fma(a, b0, s20);
            if (TCount.Wide) (s21, s22) = (V.Fma(a, b1, s21), V.Fma(a, b2, s22));
            a = V.Of(Unsafe.Add(ref left, 3));
            s30 = V.Fma(a, b0, s30);
            if (TCount.Wide) (s31, s32) = (V.Fma(a, b1, s31), V.Fma(a, b2, s32));
            left = ref Unsafe.Add(ref left, stride);
            right = ref Unsafe.Add(ref right, stride);
        }

        Subtract(ref Unsafe.Add(ref target, 0 * V.Width), stride, s00, s10, s20, s30);
        if (!TCount.Wide) return;
        Subtract(ref Unsafe.Add(ref target, 1 * V.Width), stride, s01, s11, s21, s31);
        Subtract(ref Unsafe.Add(ref target, 2 * V.Width), stride, s02, s12, s22, s32);
    }

    [MethodImpl(Simd.Inline)]
    private static void Subtract<V>(ref double target, nint stride, V s0, V s1, V s2, V s3) where V : struct, ISimd<V>
    {
        V.Store(V.Load(ref target, 0) - s0, ref target, 0);
        V.Store(V.Load(ref target, stride) - s1, ref target, stride);
        V.Store(V.Load(ref target, 2 * stride) - s2, ref target, 2 * stride);
        V.Store(V.Load(ref target, 3 * stride) - s3, ref target, 3 * stride);
    }

    private readonly struct OneVector : ITile
    {
        public static bool Wide => false;
    }

    private readonly struct ThreeVectors : ITile
    {
        public static bool Wide => true;
    }

    private ref struct Job(Span<double> u, int stride, (int From, int To) sources, (int From, int To) targets, (int From, int To) columns)
        : IParallelJob, IKernel
    {
        private readonly Span<double> u = u;
        private int part, parts;

        public readonly void Run(int part, int parts)
        {
            Job share = this;
            (share.part, share.parts) = (part, parts);
            Simd.Run(ref share);
        }

        [MethodImpl(Simd.Hot)]
        public readonly void Run<V>() where V : struct, ISimd<V>
        {
            int strip = 3 * V.Width;
            for (int p = sources.From; p < sources.To; p += Depth)
            {
                int depth = Math.Min(Depth, sources.To - p);
                for (int j = columns.From + part * strip; j < columns.To; j += parts * strip)
                {
                    int end = Math.Min(j + strip, columns.To);
                    for (int i = targets.From; i < Math.Min(targets.To, end); i += 4)
                    {
                        ref double left = ref u[p * stride + i];
                        if (end - j > 2 * V.Width)
                        {
                            Tile<V, ThreeVectors>(ref left, ref u[p * stride + j], depth, ref u[i * stride + j], stride);
                            continue;
                        }

                        for (int k = j; k < end; k += V.Width) Tile<V, OneVector>(ref left, ref u[p * stride + k], depth, ref u[i * stride + k], stride);
                    }
                }
            }
        }
    }
}
