using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>Sparse matrix-vector products. A line that stores every element runs on the dense kernels.</summary>
internal static class SparseProducts
{
    /// <summary>What an element of a thread's own sum costs to clear and add, counted in entries read.</summary>
    private const double EntriesPerPartialSum = 2;

    /// <summary>The most doubles in all the threads' sums together, which must fit one array.</summary>
    private const int MostPartialSums = int.MaxValue / 2;

    public static void Dot(
        SparseStore store,
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> vector,
        Span<double> result
    )
    {
        if (NativeSparse.Suits(store, shifts, result.Length))
        {
            store.Native().Dot(lines, vector, result);
            return;
        }

        var job = new DotJob(store, lines, shifts, vector[..store.Length], result);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(Work(store, result.Length), SparseStore.EntriesPerThread));
    }

    public static void Sum(
        SparseStore store,
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> coefficients,
        Span<double> result
    )
    {
        int length = store.Length;
        int used = Vectors.CountNonzeros(coefficients);
        if (NativeSparse.Suits(store, shifts, used))
        {
            store.Native().Sum(lines, coefficients, result);
            return;
        }

        int parts = CountSumParts(store, used);
        using var partialSums = new Scratch((parts - 1) * length);

        // Runs of short lines read every line, so they suit only coefficients that are mostly nonzero.
        Reading reading = used > coefficients.Length / 2 ? Reading.InRuns : Reading.LineByLine;
        var job = new SumJob(store, lines, shifts, coefficients, reading, result[..length], partialSums.Span);
        ThreadTeam.Run(ref job, parts);

        for (int part = 1; part < parts; part++)
            Vectors.AddScaled(1, partialSums.Span.Slice((part - 1) * length, length), result);
    }

    /// <summary>The most parts for whose sums, each of this length, there is room.</summary>
    public static int MostParts(int length) => Math.Max(1, MostPartialSums / Math.Max(1, length));

    /// <summary>Each part after the first needs a whole vector of its own, cleared and added.</summary>
    private static int CountSumParts(SparseStore store, int usedLines)
    {
        double grain = SparseStore.EntriesPerThread + EntriesPerPartialSum * store.Length;
        int byWork = ThreadTeam.PartsFor(Work(store, usedLines), grain);
        return Math.Min(MostParts(store.Length), byWork);
    }

    /// <summary>The entries in so many lines of average length.</summary>
    private static double Work(SparseStore store, int lines) =>
        (double)store.Entries * lines / Math.Max(1, store.Count);

    /// <summary>
    /// A list about as long as the store is usually its lines in order, and is cut where their entries divide evenly.
    /// </summary>
    private static (int From, int To) Share(SparseStore store, int lines, int part, int parts)
    {
        if (lines < store.Count)
            return ThreadTeam.Share(lines, part, parts);

        bool isLast = part + 1 == parts;
        return (store.ShareStart(part, parts), isLast ? lines : store.ShareStart(part + 1, parts));
    }

    private enum Reading
    {
        InRuns,
        LineByLine,
    }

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
            for (int k = from; k < to; k += ShortLines.MostLines)
            {
                int count = Math.Min(ShortLines.MostLines, to - k);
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
                Interruption.CountEntries(run[count] - run[0]);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void EachLine(SparseCursor cursor, int from, int to)
        {
            for (int k = from; k < to; k++)
            {
                SparseLine line = cursor.Find(lines.IsEmpty ? k : lines[k]);
                Interruption.CountEntries(line.Indices.Length);
                double shift = shifts.PerLine.IsEmpty ? 0 : shifts.PerLine[k];
                double sum = 0;
                if (!shifts.PerElement.IsEmpty)
                {
                    for (int e = 0; e < line.Indices.Length; e++)
                        sum += (line.Values[e] - shifts.PerElement[line.Indices[e]]) * vector[line.Indices[e]];
                }
                else
                {
                    bool isFull = line.Indices.Length == vector.Length;
                    sum = isFull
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
        Reading reading,
        Span<double> result,
        Span<double> partialSums
    ) : IParallelJob
    {
        private readonly ReadOnlySpan<int> lines = lines;
        private readonly Shifts shifts = shifts;
        private readonly ReadOnlySpan<double> coefficients = coefficients;
        private readonly Span<double> result = result;
        private readonly Span<double> partialSums = partialSums;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            Span<double> sum = part == 0 ? result : partialSums.Slice((part - 1) * result.Length, result.Length);
            sum.Clear();

            using var buffer = new Scratch(ShortLines.BufferLength);
            var cursor = new SparseCursor(store);
            (int from, int to) = Share(store, coefficients.Length, part, parts);
            if (reading == Reading.LineByLine)
            {
                EachLine(cursor, from, to, sum);
                return;
            }

            for (int k = from; k < to; k += ShortLines.MostLines)
            {
                int count = Math.Min(ShortLines.MostLines, to - k);
                ReadOnlySpan<int> run = ShortLines.Find(ref cursor, lines, shifts.PerLine, k, count);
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
                Interruption.CountEntries(run[count] - run[0]);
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
                Interruption.CountEntries(line.Indices.Length);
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
            {
                sum[indices[e]] +=
                    coefficient * (line.Values[e] - (perElement.IsEmpty ? shift : perElement[indices[e]]));
            }
        }
    }
}
