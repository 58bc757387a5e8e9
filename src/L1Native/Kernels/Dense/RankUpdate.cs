using System.Runtime.CompilerServices;
using static L1Native.Kernels.Tiles;

namespace L1Native.Kernels;

/// <summary>The indices from <paramref name="From"/> up to, but not including, <paramref name="To"/>.</summary>
internal readonly record struct IndexRange(int From, int To)
{
    public int Length => To - From;
}

/// <summary>The matrix product inside a Cholesky factorisation, on the rows of the upper factor.</summary>
internal static class RankUpdate
{
    /// <summary>Target rows and columns from which a packed copy repays itself.</summary>
    private const int PackedFrom = 48;

    /// <summary>
    /// Entries of the left factor from which even a narrow update may be worth sharing between threads.
    /// </summary>
    private const int LargeLeftFactor = 1 << 16;

    /// <summary>
    /// Source rows taken together without packing. A shallow block keeps few rows of the factor open at once.
    /// </summary>
    private const int ShallowDepth = 32;

    private const int CachedStrips = CachedColumns / Width;

    /// <summary>
    /// u[i, j] -= the sum of u[p, i] u[p, j] over the source rows p, for the target rows i and the given columns j from
    /// i on. It may overwrite up to 7 more rows and columns, and entries below the diagonal.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Apply(Span<double> u, int stride, IndexRange sources, IndexRange targets, IndexRange columns)
    {
        var job = new Job(u, stride, sources, targets, columns);
        bool narrow = Math.Min(targets.Length, columns.Length) < PackedFrom;
        if (narrow && targets.Length * sources.Length < LargeLeftFactor)
        {
            job.InPlace(columns.From, columns.To, Width);
            return;
        }

        double multiplyAdds = (double)sources.Length * targets.Length * columns.Length;
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(multiplyAdds, ProductsPerThread));
    }

    private ref struct Job(Span<double> u, int stride, IndexRange sources, IndexRange targets, IndexRange columns)
        : IParallelJob,
            IKernel
    {
        private readonly Span<double> u = u;

        // The column at which a part's first strip starts, and the distance to its next.
        private int first;
        private int step;

        /// <summary>The parts take the strips in turn, which evens out the triangle.</summary>
        public readonly void Run(int part, int parts)
        {
            Job share = this;
            share.first = columns.From + part * Width;
            share.step = parts * Width;
            if (columns.Length < PackedFrom)
                InPlace(share.first, columns.To, share.step);
            else
                Simd.Run(ref share);
        }

        /// <summary>
        /// Updates the strips that start every <paramref name="step"/> columns, reading the factor where it lies.
        /// </summary>
        [MethodImpl(Simd.Hot)]
        public readonly void InPlace(int from, int to, int step)
        {
            for (int p = sources.From; p < sources.To; p += ShallowDepth)
            {
                for (int j = from; j < to; j += step)
                {
                    int end = Math.Min(j + Width, to);
                    int depth = Math.Min(ShallowDepth, sources.To - p);
                    Interruption.CountProducts((long)depth * targets.Length * Width);
                    for (int i = targets.From; i < Math.Min(targets.To, end); i += Height)
                    {
                        Subtract(
                            ref u[p * stride + i],
                            stride,
                            ref u[p * stride + j],
                            stride,
                            depth,
                            end - j,
                            ref u[i * stride + j],
                            stride
                        );
                    }
                }
            }
        }

        /// <summary>
        /// For each block of source rows, packs the left factor once, and the right one a cacheful of strips at a time.
        /// </summary>
        [MethodImpl(Simd.Hot)]
        public readonly void Run<V>()
            where V : struct, ISimd<V>
        {
            int height = RoundUp(targets.Length, Height);
            int rightSize = Strips.Size(CachedColumns, Width, Depth);
            using var scratch = new Scratch(rightSize + Strips.Size(height, Height, Depth));

            for (int p = sources.From; p < sources.To; p += Depth)
            {
                int depth = Math.Min(Depth, sources.To - p);
                var right = new Strips(scratch.Span, Width, depth);
                var left = new Strips(scratch.Span[rightSize..], Height, depth);
                Pack<V>(p, depth, targets.From, targets.To, Height, left);

                for (int group = first; group < columns.To; group += CachedStrips * step)
                {
                    int end = Math.Min(group + CachedStrips * step, columns.To);
                    Pack<V>(p, depth, group, end, step, right);
                    SubtractPacked(left, right, depth, group, end);
                    Interruption.CountProducts((long)depth * targets.Length * CachedColumns);
                }
            }
        }

        /// <summary>Updates this part's strips between two columns, from packed factors.</summary>
        [MethodImpl(Simd.Inline)]
        private readonly void SubtractPacked(Strips left, Strips right, int depth, int from, int to)
        {
            for (int i = targets.From; i < Math.Min(targets.To, to); i += Height)
            {
                for (int j = from, packed = 0; j < to; j += step, packed += Width)
                {
                    bool belowDiagonal = j + Width <= i;
                    if (belowDiagonal)
                        continue;

                    Subtract(
                        ref left.Top(i - targets.From),
                        Height,
                        ref right.Top(packed),
                        Width,
                        depth,
                        Math.Min(Width, to - j),
                        ref u[i * stride + j],
                        stride
                    );
                }
            }
        }

        /// <summary>
        /// Copies the strips that start at <paramref name="from"/> and every <paramref name="every"/> columns after it.
        /// </summary>
        [MethodImpl(Simd.Hot)]
        private readonly void Pack<V>(int firstRow, int depth, int from, int to, int every, Strips strips)
            where V : struct, ISimd<V>
        {
            nint width = strips.Width;
            nint pitch = Strips.Size(1, strips.Width, depth);
            for (int p = 0; p < depth; p++)
            {
                ref double source = ref u[(firstRow + p) * stride];
                ref double target = ref Unsafe.Add(ref strips.Top(0), p * width);
                for (nint j = from; j < to; j += every)
                {
                    for (nint k = 0; k < width; k += V.Width)
                        V.Store(V.Load(ref source, j + k), ref target, k);
                    target = ref Unsafe.Add(ref target, pitch);
                }
            }
        }
    }
}
