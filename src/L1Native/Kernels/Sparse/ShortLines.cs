using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// Products with a run of short, consecutive sparse lines. A loop for each line would mispredict its end nearly every time, so
/// one loop runs over all the entries, and another moves a fixed number of terms for each line.
/// </summary>
internal static class ShortLines
{
    public const int MostLines = 128,
        MostMeanEntries = 20;

    /// <summary>The doubles of working memory that a run needs.</summary>
    public const int BufferLength = MostLines * MostMeanEntries + 32;

    /// <summary>The pointers of the chosen lines from <paramref name="k"/> on, if those are such a run and have no shifts of their own.</summary>
    [MethodImpl(Simd.Hot)]
    public static ReadOnlySpan<int> Find(
        scoped ref SparseCursor cursor,
        ReadOnlySpan<int> lines,
        ReadOnlySpan<double> shifts,
        int k,
        int count
    )
    {
        ReadOnlySpan<int> pointers = cursor.Pointers(lines.IsEmpty ? k : lines[k], count);
        if (pointers.IsEmpty || pointers[count] - pointers[0] > count * MostMeanEntries)
            return default;
        if (!shifts.IsEmpty && MemoryMarshal.Cast<double, long>(shifts.Slice(k, count)).ContainsAnyExcept(0))
            return default;
        for (int i = 1; i < count && !lines.IsEmpty; i++)
        {
            if (lines[k + i] != lines[k] + i)
                return default;
        }

        return pointers;
    }

    /// <summary>result[k] = line k . vector.</summary>
    public readonly ref struct Dot(
        ReadOnlySpan<int> pointers,
        SparseLine entries,
        ReadOnlySpan<double> shifts,
        ReadOnlySpan<double> vector,
        Span<double> result,
        Span<double> buffer
    ) : IKernel
    {
        private readonly ReadOnlySpan<int> pointers = pointers;
        private readonly SparseLine entries = entries;
        private readonly ReadOnlySpan<double> shifts = shifts,
            vector = vector;
        private readonly Span<double> result = result,
            buffer = buffer;

        [MethodImpl(Simd.Hot)]
        public void Run<V>()
            where V : struct, ISimd<V>
        {
            ref double terms = ref Simd.Start<double>(buffer, BufferLength),
                x = ref MemoryMarshal.GetReference(vector);
            ref double value = ref MemoryMarshal.GetReference(entries.Values);
            ReadOnlySpan<int> indices = entries.Indices,
                starts = pointers;
            if (shifts.IsEmpty)
            {
                for (int e = 0; e < indices.Length; e++)
                    Unsafe.Add(ref terms, e) = Unsafe.Add(ref value, e) * Unsafe.Add(ref x, indices[e]);
            }
            else
            {
                for (int e = 0; e < indices.Length; e++)
                    Unsafe.Add(ref terms, e) =
                        (Unsafe.Add(ref value, e) - shifts[indices[e]]) * Unsafe.Add(ref x, indices[e]);
            }

            Span<double> sums = result;
            nint usual = UsualLength(indices.Length, sums.Length),
                start = 0;
            for (int k = 0; k < sums.Length; k++)
            {
                nint end = starts[k + 1] - starts[0],
                    count = end - start;
                V sum = default,
                    left = V.Of((int)count);
                for (
                    nint e = 0, reach = Math.Max((int)usual, (int)count);
                    e < reach;
                    e += V.Width, left -= V.Of(V.Width)
                )
                {
                    sum += V.IfLess(V.Lanes, left, V.Load(ref terms, start + e), default);
                }

                (sums[k], start) = (V.Sum(sum), end);
            }
        }
    }

    /// <summary>sum += coefficients[k] * line k.</summary>
    public readonly ref struct Add(
        ReadOnlySpan<int> pointers,
        SparseLine entries,
        ReadOnlySpan<double> shifts,
        ReadOnlySpan<double> coefficients,
        Span<double> sum,
        Span<double> buffer
    ) : IKernel
    {
        private readonly ReadOnlySpan<int> pointers = pointers;
        private readonly SparseLine entries = entries;
        private readonly ReadOnlySpan<double> shifts = shifts,
            coefficients = coefficients;
        private readonly Span<double> sum = sum,
            buffer = buffer;

        [MethodImpl(Simd.Hot)]
        public void Run<V>()
            where V : struct, ISimd<V>
        {
            ref double factors = ref Simd.Start<double>(buffer, BufferLength);
            ReadOnlySpan<int> indices = entries.Indices,
                starts = pointers;
            ReadOnlySpan<double> given = coefficients;
            nint usual = UsualLength(indices.Length, given.Length),
                start = 0;
            for (int k = 0; k < given.Length; k++)
            {
                // What runs past a line's end is overwritten by the next.
                nint end = starts[k + 1] - starts[0];
                V factor = V.Of(given[k]);
                for (nint e = 0, reach = Math.Max((int)usual, (int)(end - start)); e < reach; e += V.Width)
                    V.Store(factor, ref factors, start + e);
                start = end;
            }

            ref double y = ref MemoryMarshal.GetReference(sum),
                value = ref MemoryMarshal.GetReference(entries.Values);
            if (shifts.IsEmpty)
            {
                for (int e = 0; e < indices.Length; e++)
                    Unsafe.Add(ref y, indices[e]) += Unsafe.Add(ref factors, e) * Unsafe.Add(ref value, e);
            }
            else
            {
                for (int e = 0; e < indices.Length; e++)
                    Unsafe.Add(ref y, indices[e]) +=
                        Unsafe.Add(ref factors, e) * (Unsafe.Add(ref value, e) - shifts[indices[e]]);
            }
        }
    }

    /// <summary>A length that few lines pass.</summary>
    private static int UsualLength(int entries, int lines) => Math.Clamp(2 * entries / lines, 4, 32);
}
