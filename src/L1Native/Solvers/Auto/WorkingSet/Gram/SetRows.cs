using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// A sparse working set's stored entries, listed by row. A new column's products with all the others then cost only
/// the pairs that share a row. Column k is Unit(k) times its listed entries B, which are at most 1, plus Constant(k).
/// </summary>
internal sealed class SetRows(WorkingColumns working, double[] weights)
{
    /// <summary>The least share of a strip's entries that repays handing it to another thread.</summary>
    private const double EntriesPerThread = 500;

    /// <summary>A row is asked for so many visits before it is read, which covers the memory's latency.</summary>
    private const int Lookahead = 6;

    /// <summary>Keeps the inverse of an empty column's size finite.</summary>
    private const double LeastSize = 1e-300;

    private readonly GrowingLines rows = new();
    private double[] shifts = [];
    private double[] sizes = [];

    /// <summary>How many of the set's columns are listed.</summary>
    public int Columns { get; private set; }

    private long MeanLength => 1 + (long)working.Entries / Math.Max(1, weights.Length);

    public double Unit(int k) => sizes[k] * working.Selection.Scales[k];

    public double Constant(int k) => (shifts[k] - working.Selection.Terms[k].Centre) * working.Selection.Terms[k].Scale;

    /// <summary>Lists the columns that have joined the set.</summary>
    [MethodImpl(Simd.Hot)]
    public void Extend()
    {
        if (Columns == working.Count)
            return;

        MeasureNewColumns();
        long entries = CountEntries(Columns, working.Count);

        // Counting takes a pass over the rows, which a few entries do not repay.
        bool areMany = entries >= weights.Length;
        rows.AddLinesUpTo(weights.Length);
        if (areMany)
            ReserveRoom();

        var job = new ListJob(this);
        ThreadTeam.Run(ref job, areMany ? ThreadTeam.PartsFor(entries, SparseStore.EntriesPerThread) : 1);
        Columns = working.Count;
    }

    /// <summary>Keeps the given listed positions, where position k becomes renamed[k].</summary>
    public void Retain(ReadOnlySpan<int> positions, ReadOnlySpan<int> renamed)
    {
        rows.Rename(renamed);
        Vectors.Gather(positions, shifts, shifts);
        Vectors.Gather(positions, sizes, sizes);
        Columns = positions.Length;
    }

    /// <summary>Writes some rows of B'WB as far as the diagonal, and their entries of B'w.</summary>
    public void Multiply(int from, int to, Span<double> strip, int stride, Span<double> sums)
    {
        long entries = CountEntries(from, to);
        int next = from;
        var job = new StripJob(this, from, ref next, strip, stride, sums);
        ThreadTeam.Run(ref job, Math.Min(to - from, ThreadTeam.PartsFor(entries, EntriesPerThread)));
    }

    /// <summary>
    /// Adds a column's products with all the others, under weights that are mostly 0. Returns its weighted sum.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public double MultiplyFewRows(int k, ReadOnlySpan<float> fewWeights, Span<float> products)
    {
        SparseLine line = working.LineAt(k);
        using var memory = Scratch.ForIndices(line.Indices.Length);
        Span<int> chosen = memory.Indices;
        int count = 0;
        for (int e = 0; e < line.Indices.Length; e++)
        {
            chosen[count] = e;
            count += BitConverter.SingleToInt32Bits(fewWeights[line.Indices[e]]) != 0 ? 1 : 0;
        }

        double scale = 1 / sizes[k];
        ref float start = ref Simd.Start<float>(products, Columns);
        double sum = 0;
        for (int i = 0; i < count; i++)
        {
            if (i + 2 * Lookahead < count)
                AskFor(next: line.Indices[chosen[i + Lookahead]], later: line.Indices[chosen[i + 2 * Lookahead]]);

            int row = line.Indices[chosen[i]];
            double weighted = (double)fewWeights[row] * (float)((line.Values[chosen[i]] - shifts[k]) * scale);
            GrowingLines.AddScaled((float)weighted, rows[row], ref start);
            sum += weighted;
        }

        Interruption.CountEntries(line.Indices.Length + count * MeanLength);
        return sum;
    }

    private long CountEntries(int from, int to)
    {
        long entries = 0;
        for (int k = from; k < to; k++)
            entries += working.LineAt(k).Indices.Length;
        return entries;
    }

    /// <summary>A column is centred entry by entry only if it stores every row on every rank.</summary>
    private void MeasureNewColumns()
    {
        int count = working.Count;
        if (shifts.Length < count)
        {
            Array.Resize(ref shifts, 2 * count);
            Array.Resize(ref sizes, 2 * count);
        }

        ReadOnlySpan<double> ownShifts = working.Selection.Shifts;
        for (int k = Columns; k < count; k++)
            shifts[k] = ownShifts[k] == 0 ? 1 : 0;
        working.Rows.Largest(shifts.AsSpan(Columns..count));

        for (int k = Columns; k < count; k++)
        {
            shifts[k] = shifts[k] == 0 ? ownShifts[k] : 0;
            (double lowest, double highest) = Vectors.Range(working.LineAt(k).Values);
            sizes[k] = Math.Max(LeastSize, Math.Max(highest - shifts[k], shifts[k] - lowest));
        }
        working.Rows.Largest(sizes.AsSpan(Columns..count));
    }

    [MethodImpl(Simd.Hot)]
    private void ReserveRoom()
    {
        using var memory = Scratch.ForIndices(weights.Length);
        Span<int> extra = memory.Indices[..weights.Length];
        extra.Clear();
        for (int k = Columns; k < working.Count; k++)
        {
            foreach (int row in working.LineAt(k).Indices)
                extra[row]++;
        }
        rows.Reserve(extra);
    }

    /// <summary>Lists the new columns' entries in one part's share of the rows.</summary>
    private void ListShare(int part, int parts)
    {
        (int from, int to) = ThreadTeam.Share(weights.Length, part, parts);
        for (int k = Columns; k < working.Count; k++)
        {
            SparseLine line = working.LineAt(k);
            Range own = Vectors.CountBelow(line.Indices, from)..Vectors.CountBelow(line.Indices, to);
            List(k, new SparseLine(line.Indices[own], line.Values[own]));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void List(int k, SparseLine line)
    {
        ReadOnlySpan<int> visited = line.Indices;
        double shift = shifts[k];
        double scale = 1 / sizes[k];
        Interruption.CountEntries(visited.Length);
        for (int e = 0; e < visited.Length; e++)
        {
            if (e + Lookahead < visited.Length)
                rows.PrefetchPlace(visited[e + Lookahead]);
            rows.Append(visited[e], k, (float)((line.Values[e] - shift) * scale));
        }
    }

    /// <summary>Adds a column's products with itself and those before it, and returns its weighted sum.</summary>
    [MethodImpl(Simd.Hot)]
    private double MultiplyColumn(int k, Span<double> products)
    {
        SparseLine line = working.LineAt(k);
        ReadOnlySpan<int> visited = line.Indices;
        double shift = shifts[k];
        double scale = 1 / sizes[k];
        ref double start = ref Simd.Start<double>(products, k + 1);
        double sum = 0;
        for (int e = 0; e < visited.Length; e++)
        {
            if (e + 2 * Lookahead < visited.Length)
                AskFor(next: visited[e + Lookahead], later: visited[e + 2 * Lookahead]);

            double weighted = weights[visited[e]] * (float)((line.Values[e] - shift) * scale);
            if (weighted == 0)
                continue;

            // A row's positions ascend, and this column's is among them.
            sum += weighted;
            ref Entry entry = ref MemoryMarshal.GetReference(rows[visited[e]]);
            for (int j = -1; j != k; entry = ref Unsafe.Add(ref entry, 1))
            {
                j = entry.Index;
                ref double product = ref Unsafe.Add(ref start, (uint)j);
                product = double.MultiplyAddEstimate(entry.Value, weighted, product);
            }
        }

        Interruption.CountEntries(visited.Length * MeanLength);
        return sum;
    }

    [MethodImpl(Simd.Inline)]
    private void AskFor(int next, int later)
    {
        ref Entry first = ref MemoryMarshal.GetReference(rows[next]);
        Prefetch.At(ref first);
        Prefetch.At(ref first, lines: 1);
        Prefetch.At(ref first, lines: 2);
        Prefetch.At(ref first, lines: 3);
        Prefetch.At(ref weights[later]);
        rows.PrefetchPlace(later);
    }

    private readonly struct ListJob(SetRows owner) : IParallelJob
    {
        public void Run(int part, int parts) => owner.ListShare(part, parts);
    }

    /// <summary>Columns differ widely in length, so each thread takes the next that is free.</summary>
    private readonly ref struct StripJob(
        SetRows owner,
        int from,
        ref int next,
        Span<double> strip,
        int stride,
        Span<double> sums
    ) : IParallelJob
    {
        private readonly ref int next = ref next;
        private readonly Span<double> strip = strip;
        private readonly Span<double> sums = sums;

        public void Run(int part, int parts)
        {
            for (int k = Claim(); k < from + sums.Length; k = Claim())
            {
                Span<double> products = strip.Slice((k - from) * stride, stride);
                products.Clear();
                sums[k - from] = owner.MultiplyColumn(k, products);
            }
        }

        private int Claim() => Interlocked.Increment(ref next) - 1;
    }
}
