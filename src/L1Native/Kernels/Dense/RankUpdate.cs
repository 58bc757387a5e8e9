using System.Runtime.CompilerServices;
using static L1Native.Kernels.Tiles;

namespace L1Native.Kernels;

/// <summary>The matrix product inside a Cholesky factorisation, on the rows of the upper factor.</summary>
internal static class RankUpdate
{
    /// <summary>Target rows and columns from which a packed copy repays itself.</summary>
    private const int PackedFrom = 48;

    /// <summary>
    /// u[i, j] -= the sum of u[p, i] u[p, j] over the source rows p, for the target rows i and the given columns j from i on.
    /// It may overwrite up to 7 more rows and columns, and entries below the diagonal.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Apply(
        Span<double> u,
        int stride,
        (int From, int To) sources,
        (int From, int To) targets,
        (int From, int To) columns
    )
    {
        var job = new Job(u, stride, sources, targets, columns);
        int height = targets.To - targets.From,
            width = columns.To - columns.From;
        if (Math.Min(height, width) < PackedFrom && height * (sources.To - sources.From) < 1 << 16)
            job.InPlace(columns.From, columns.To, Width);
        else
            ThreadTeam.Run(ref job, ThreadTeam.PartsFor((double)(sources.To - sources.From) * height * width, 1e6));
    }

    private ref struct Job(
        Span<double> u,
        int stride,
        (int From, int To) sources,
        (int From, int To) targets,
        (int From, int To) columns
    ) : IParallelJob, IKernel
    {
        private readonly Span<double> u = u;
        private int first,
            step;

        /// <summary>The parts take the strips in turn, which evens out the triangle.</summary>
        public readonly void Run(int part, int parts)
        {
            Job share = this;
            (share.first, share.step) = (columns.From + part * Width, parts * Width);
            if (columns.To - columns.From < PackedFrom)
                InPlace(share.first, columns.To, share.step);
            else
                Simd.Run(ref share);
        }

        [MethodImpl(Simd.Hot)]
        public readonly void InPlace(int from, int to, int step)
        {
            // A shallow block keeps few rows of the factor open at once.
            const int Shallow = 32;
            for (int p = sources.From; p < sources.To; p += Shallow)
            {
                for (int j = from; j < to; j += step)
                {
                    int end = Math.Min(j + Width, to),
                        depth = Math.Min(Shallow, sources.To - p);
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

        [MethodImpl(Simd.Hot)]
        public readonly void Run<V>()
            where V : struct, ISimd<V>
        {
            const int Group = CachedColumns / Width;
            int height = RoundUp(targets.To - targets.From, Height),
                rightSize = Strips.Size(CachedColumns, Width, Depth);
            using var scratch = new Scratch(rightSize + Strips.Size(height, Height, Depth));
            for (int p = sources.From; p < sources.To; p += Depth)
            {
                int depth = Math.Min(Depth, sources.To - p);
                Strips right = new(scratch.Span, Width, depth),
                    left = new(scratch.Span[rightSize..], Height, depth);
                Pack<V>(p, depth, targets.From, targets.To, Height, left);
                for (int group = first; group < columns.To; group += Group * step)
                {
                    int end = Math.Min(group + Group * step, columns.To);
                    Pack<V>(p, depth, group, end, step, right);
                    for (int i = targets.From; i < Math.Min(targets.To, end); i += Height)
                    {
                        for (int j = group, packed = 0; j < end; j += step, packed += Width)
                        {
                            if (j + Width <= i)
                                continue;
                            Subtract(
                                ref left.Top(i - targets.From),
                                Height,
                                ref right.Top(packed),
                                Width,
                                depth,
                                Math.Min(Width, end - j),
                                ref u[i * stride + j],
                                stride
                            );
                        }
                    }
                }
            }
        }

        /// <summary>Copies the strips that start at <paramref name="from"/> and every <paramref name="every"/> columns after it.</summary>
        [MethodImpl(Simd.Hot)]
        private readonly void Pack<V>(int firstRow, int depth, int from, int to, int every, Strips strips)
            where V : struct, ISimd<V>
        {
            nint width = strips.Width,
                pitch = Strips.Size(1, strips.Width, depth);
            for (int p = 0; p < depth; p++)
            {
                ref double source = ref u[(firstRow + p) * stride],
                    target = ref Unsafe.Add(ref strips.Top(0), p * width);
                for (nint j = from; j < to; j += every, target = ref Unsafe.Add(ref target, pitch))
                {
                    for (nint k = 0; k < width; k += V.Width)
                        V.Store(V.Load(ref source, j + k), ref target, k);
                }
            }
        }
    }
}
