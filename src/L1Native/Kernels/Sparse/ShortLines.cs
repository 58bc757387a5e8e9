using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// Products with a run of short, consecutive sparse lines. A loop for each line would mispredict its end nearly every
/// time, so one loop runs over all the entries, and another moves a fixed number of terms for each line.
/// </summary>
internal static class ShortLines
{
    /// <summary>
    /// The most lines in a run. Longer runs share their set-up more widely, and need a larger buffer.
    /// </summary>
    public const int MostLines = 128;

    /// <summary>Lines longer than this on average repay a loop each.</summary>
    private const int MostMeanEntries = 20;

    // Bounds on the terms moved for every line, however short. The buffer has room for the upper one.
    private const int LeastUsualLength = 4;
    private const int MostUsualLength = 32;

    /// <summary>The doubles of working memory that a run needs.</summary>
    public const int BufferLength = MostLines * MostMeanEntries + MostUsualLength;

    /// <summary>
    /// The pointers of the chosen lines from <paramref name="k"/> on, if those are such a run and have no shifts of
    /// their own.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static ReadOnlySpan<int> Find(
        scoped ref SparseCursor cursor,
        ReadOnlySpan<int> lines,
        ReadOnlySpan<double> shifts,
        int k,
        int count
    )
    {
        ReadOnlySpan<int> pointers = cursor.Pointers(LineStore.Chosen(lines, k), count);
        if (pointers.IsEmpty || pointers[count] - pointers[0] > count * MostMeanEntries)
            return default;
        if (!shifts.IsEmpty && MemoryMarshal.Cast<double, long>(shifts.Slice(k, count)).ContainsAnyExcept(0))
            return default;
        return lines.IsEmpty || AreConsecutive(lines.Slice(k, count)) ? pointers : default;
    }

    [MethodImpl(Simd.Inline)]
    private static bool AreConsecutive(ReadOnlySpan<int> lines)
    {
        for (int i = 1; i < lines.Length; i++)
        {
            if (lines[i] != lines[0] + i)
                return false;
        }

        return true;
    }

    /// <summary>A length that few lines pass.</summary>
    private static int UsualLength(int entries, int lines) =>
        Math.Clamp(2 * entries / lines, LeastUsualLength, MostUsualLength);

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
        private readonly ReadOnlySpan<double> shifts = shifts;
        private readonly ReadOnlySpan<double> vector = vector;
        private readonly Span<double> result = result;
        private readonly Span<double> buffer = buffer;

        [MethodImpl(Simd.Hot)]
        public void Run<V>()
            where V : struct, ISimd<V>
        {
            ref double terms = ref Simd.Start<double>(buffer, BufferLength);
            MultiplyEntries(ref terms);
            SumEachLine<V>(ref terms);
        }

        /// <summary>Sets each entry's term to its product with the vector.</summary>
        [MethodImpl(Simd.Inline)]
        private void MultiplyEntries(ref double terms)
        {
            ref double x = ref MemoryMarshal.GetReference(vector);
            ref double value = ref MemoryMarshal.GetReference(entries.Values);
            ReadOnlySpan<int> indices = entries.Indices;
            if (shifts.IsEmpty)
            {
                for (int e = 0; e < indices.Length; e++)
                    Unsafe.Add(ref terms, e) = Unsafe.Add(ref value, e) * Unsafe.Add(ref x, indices[e]);
            }
            else
            {
                for (int e = 0; e < indices.Length; e++)
                {
                    double shifted = Unsafe.Add(ref value, e) - shifts[indices[e]];
                    Unsafe.Add(ref terms, e) = shifted * Unsafe.Add(ref x, indices[e]);
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private void SumEachLine<V>(ref double terms)
            where V : struct, ISimd<V>
        {
            ReadOnlySpan<int> starts = pointers;
            Span<double> sums = result;
            nint usual = UsualLength(entries.Indices.Length, sums.Length);
            nint start = 0;
            for (int k = 0; k < sums.Length; k++)
            {
                nint end = starts[k + 1] - starts[0];
                nint count = end - start;

                // Lanes past the line's end are left out of its sum.
                V sum = default;
                V left = V.Of((int)count);
                nint reach = Math.Max((int)usual, (int)count);
                for (nint e = 0; e < reach; e += V.Width)
                {
                    sum += V.IfLess(V.Lanes, left, V.Load(ref terms, start + e), default);
                    left -= V.Of(V.Width);
                }

                sums[k] = V.Sum(sum);
                start = end;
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
        private readonly ReadOnlySpan<double> shifts = shifts;
        private readonly ReadOnlySpan<double> coefficients = coefficients;
        private readonly Span<double> sum = sum;
        private readonly Span<double> buffer = buffer;

        [MethodImpl(Simd.Hot)]
        public void Run<V>()
            where V : struct, ISimd<V>
        {
            ref double factors = ref Simd.Start<double>(buffer, BufferLength);
            SpreadCoefficients<V>(ref factors);
            AddEntries(ref factors);
        }

        /// <summary>Sets each entry's factor to its line's coefficient.</summary>
        [MethodImpl(Simd.Inline)]
        private void SpreadCoefficients<V>(ref double factors)
            where V : struct, ISimd<V>
        {
            ReadOnlySpan<int> starts = pointers;
            ReadOnlySpan<double> given = coefficients;
            nint usual = UsualLength(entries.Indices.Length, given.Length);
            nint start = 0;
            for (int k = 0; k < given.Length; k++)
            {
                // What runs past a line's end is overwritten by the next.
                nint end = starts[k + 1] - starts[0];
                V factor = V.Of(given[k]);
                nint reach = Math.Max((int)usual, (int)(end - start));
                for (nint e = 0; e < reach; e += V.Width)
                    V.Store(factor, ref factors, start + e);
                start = end;
            }
        }

        [MethodImpl(Simd.Inline)]
        private void AddEntries(ref double factors)
        {
            ref double y = ref MemoryMarshal.GetReference(sum);
            ref double value = ref MemoryMarshal.GetReference(entries.Values);
            ReadOnlySpan<int> indices = entries.Indices;
            if (shifts.IsEmpty)
            {
                for (int e = 0; e < indices.Length; e++)
                    Unsafe.Add(ref y, indices[e]) += Unsafe.Add(ref factors, e) * Unsafe.Add(ref value, e);
            }
            else
            {
                for (int e = 0; e < indices.Length; e++)
                {
                    Unsafe.Add(ref y, indices[e]) +=
                        Unsafe.Add(ref factors, e) * (Unsafe.Add(ref value, e) - shifts[indices[e]]);
                }
            }
        }
    }
}
