using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>Sparse matrix-vector products. A line that stores every element runs on the dense kernels.</summary>
internal static class SparseProducts
{
    private const double EntriesPerThread = 20_000;

    public static void Dot(
        SparseStore store,
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> vector,
        Span<double> result
    )
    {
        var job = new DotJob(store, lines, shifts, vector[..store.Length], result);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(Work(store, result.Length), EntriesPerThread));
    }

    public static void Sum(
        SparseStore store,
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> coefficients,
        Span<double> result
    )
    {
        // Each further part needs a whole vector of its own, cleared and added.
        int length = store.Length,
            used = Vectors.CountNonzeros(coefficients),
            parts = ThreadTeam.PartsFor(Work(store, used), EntriesPerThread + 2.0 * length);
        parts = Math.Clamp(int.MaxValue / 2 / Math.Max(1, length), 1, parts);
        using var partialSums = new Scratch((parts - 1) * length);
        var job = new SumJob(
            store,
            lines,
            shifts,
            coefficients,
            used > coefficients.Length / 2,
            result[..length],
            partialSums.Span
        );
        ThreadTeam.Run(ref job, parts);
        for (int part = 1; part < parts; part++)
            Vectors.AddScaled(1, partialSums.Span.Slice((part - 1) * length, length), result);
    }

    private static double Work(SparseStore store, int lines) =>
        (double)store.Entries * lines / Math.Max(1, store.Count);

    /// <summary>A list about as long as the store is usually its lines in order, and is cut where their entries divide evenly.</summary>
    private static (int From, int To) Share(SparseStore store, int lines, int part, int parts) =>
        lines >= store.Count
            ? (store.ShareStart(part, parts), part + 1 == parts ? lines : store.ShareStart(part + 1, parts))
            : ThreadTeam.Share(lines, part, parts);

    private readonly ref struct DotJob(
        SparseStore store,
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> vector,
        Span<double> result
    ) : IParallelJob
    {
        private readonly ReadOnlySpan<int> lines = lines;
        private readonly Shifts shifts = shifts;
        private readonly ReadOnlySpan<double> vector = vector;
        private readonly Span<double> result = result;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            using var buffer = new Scratch(ShortLines.BufferLength);
            var cursor = new SparseCursor(store);
            (int from, int to) = Share(store, result.Length, part, parts);
            for (int k = from, count; k < to; k += count)
            {
                count = Math.Min(ShortLines.MostLines, to - k);
                ReadOnlySpan<int> run = ShortLines.Find(ref cursor, lines, shifts.PerLine, k, count);
                if (run.IsEmpty)
                {
                    EachLine(cursor, k, k + count);
                    continue;
                }

                var kernel = new ShortLines.Dot(
                    run,
                    cursor.Entries(run[0], run[count]),
                    shifts.PerElement,
                    vector,
                    result.Slice(k, count),
                    buffer.Span
                );
                Simd.Run(ref kernel);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void EachLine(SparseCursor cursor, int from, int to)
        {
            for (int k = from; k < to; k++)
            {
                SparseLine line = cursor.Find(lines.IsEmpty ? k : lines[k]);
                double shift = shifts.PerLine.IsEmpty ? 0 : shifts.PerLine[k],
                    sum = 0;
                if (!shifts.PerElement.IsEmpty)
                {
                    for (int e = 0; e < line.Indices.Length; e++)
                        sum += (line.Values[e] - shifts.PerElement[line.Indices[e]]) * vector[line.Indices[e]];
                }
                else
                {
                    sum =
                        line.Indices.Length == vector.Length
                            ? DenseLine<double>.Dot(line.Values, shift, vector)
                            : SparseLines.Dot(line, shift, ref MemoryMarshal.GetReference(vector));
                }

                result[k] = sum;
            }
        }
    }

    private readonly ref struct SumJob(
        SparseStore store,
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> coefficients,
        bool mostlyUsed,
        Span<double> result,
        Span<double> partialSums
    ) : IParallelJob
    {
        private readonly ReadOnlySpan<int> lines = lines;
        private readonly Shifts shifts = shifts;
        private readonly ReadOnlySpan<double> coefficients = coefficients;
        private readonly Span<double> result = result,
            partialSums = partialSums;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            Span<double> sum = part == 0 ? result : partialSums.Slice((part - 1) * result.Length, result.Length);
            sum.Clear();
            using var buffer = new Scratch(ShortLines.BufferLength);
            var cursor = new SparseCursor(store);
            (int from, int to) = Share(store, coefficients.Length, part, parts);
            for (int k = from, count; k < to; k += count)
            {
                count = mostlyUsed ? Math.Min(ShortLines.MostLines, to - k) : to - k;
                ReadOnlySpan<int> run = mostlyUsed
                    ? ShortLines.Find(ref cursor, lines, shifts.PerLine, k, count)
                    : default;
                if (run.IsEmpty)
                {
                    EachLine(cursor, k, k + count, sum);
                    continue;
                }

                var kernel = new ShortLines.Add(
                    run,
                    cursor.Entries(run[0], run[count]),
                    shifts.PerElement,
                    coefficients.Slice(k, count),
                    sum,
                    buffer.Span
                );
                Simd.Run(ref kernel);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void EachLine(SparseCursor cursor, int from, int to, Span<double> sum)
        {
            for (int k = from; k < to; k++)
            {
                double coefficient = coefficients[k];
                if (coefficient == 0)
                    continue;
                SparseLine line = cursor.Find(lines.IsEmpty ? k : lines[k]);
                double shift = shifts.PerLine.IsEmpty ? 0 : shifts.PerLine[k];
                if (shift != 0 || !shifts.PerElement.IsEmpty)
                    AddShifted(line, coefficient, shift, sum);
                else if (line.Indices.Length == sum.Length)
                    Vectors.AddScaled(coefficient, line.Values, sum);
                else
                    SparseLines.Add(line, coefficient, ref MemoryMarshal.GetReference(sum));
            }
        }

        [MethodImpl(Simd.Hot)]
        private void AddShifted(SparseLine line, double coefficient, double shift, Span<double> sum)
        {
            ReadOnlySpan<int> indices = line.Indices;
            ReadOnlySpan<double> perElement = shifts.PerElement;
            for (int e = 0; e < indices.Length; e++)
                sum[indices[e]] +=
                    coefficient * (line.Values[e] - (perElement.IsEmpty ? shift : perElement[indices[e]]));
        }
    }
}
