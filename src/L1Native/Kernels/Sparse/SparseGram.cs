using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Weighted Gram matrices of sparse columns, as a sum over rows of the pairs that each row stores.</summary>
internal static class SparseGram
{
    /// <summary>Each term has a shift, a centre and a weighted sum.</summary>
    private const int DoublesPerTerm = 3;

    /// <inheritdoc cref="LineStore.Gram"/>
    [MethodImpl(Simd.Hot)]
    public static void Fill(
        SparseStore store,
        bool byColumn,
        ReadOnlySpan<ColumnTerm> terms,
        int from,
        ReadOnlySpan<double> weights,
        Span<double> gram,
        int stride
    )
    {
        int count = terms.Length;
        using var scratch = new Scratch(DoublesPerTerm * count);
        Span<double> shifts = scratch.Span[..count];
        Span<double> centres = scratch.Span.Slice(count, count);
        Span<double> sums = scratch.Span[(2 * count)..];

        // A full column is centred entry by entry, through its shift. Any other keeps its centre for the end.
        bool readsStore = false;
        for (int k = 0; k < count; k++)
        {
            readsStore |= terms[k].IsStored;
            shifts[k] = terms[k].IsStored && store.IsFull(terms[k].Source, byColumn) ? terms[k].Centre : 0;
            centres[k] = (terms[k].Centre - shifts[k]) * terms[k].Scale;
        }

        sums.Clear();
        for (int i = from; i < count; i++)
            gram.Slice(i * stride, i + 1).Clear();

        var pairs = new Pairs(from, sums, gram, stride);
        if (readsStore && !byColumn)
            AddRows(store, terms, shifts, weights, pairs);
        else if (readsStore && !TrySweeps(store, terms, from, shifts, weights, sums, gram, stride))
            AddColumns(store, terms, shifts, weights, pairs);

        Centre(centres, sums, Vectors.Sum(weights), from, gram, stride);
    }

    /// <summary>
    /// (B - 1c')' W (B - 1c') = B'WB - c u' - u c' + c c' sum(w), for the centres c and the sums u = B'w.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static void Centre(
        ReadOnlySpan<double> centres,
        ReadOnlySpan<double> sums,
        double totalWeight,
        int from,
        Span<double> gram,
        int stride
    )
    {
        for (int i = from; i < centres.Length; i++)
        {
            Span<double> row = gram[(i * stride)..];
            Vectors.AddScaled(-centres[i], sums[..(i + 1)], row);
            Vectors.AddScaled(centres[i] * totalWeight - sums[i], centres[..(i + 1)], row);
        }
    }

    /// <summary>Fills the products and the sums by <see cref="SparseSweeps"/>, if that is cheaper than pairs.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool TrySweeps(
        SparseStore store,
        ReadOnlySpan<ColumnTerm> terms,
        int from,
        ReadOnlySpan<double> shifts,
        ReadOnlySpan<double> weights,
        Span<double> sums,
        Span<double> gram,
        int stride
    )
    {
        var cost = new SparseGramCost(weights.Length, from, terms.Length);
        foreach (ColumnTerm term in terms)
            cost.AddColumn(term.IsStored ? store.EntriesOf(term.Source) : 0);
        if (!cost.PrefersSweeps)
            return false;

        var job = new SparseSweeps(store, terms, from, shifts, weights, gram, stride);
        ThreadTeam.Run(ref job, cost.SweepParts);
        for (int k = 0; k < terms.Length; k++)
            sums[k] = terms[k].IsStored ? store.DotLine(terms[k].Source, shifts[k], weights) * terms[k].Scale : 0;
        return true;
    }

    /// <summary>Sorts the chosen columns' entries by row, and adds each row.</summary>
    [MethodImpl(Simd.Hot)]
    private static void AddColumns(
        SparseStore store,
        ReadOnlySpan<ColumnTerm> terms,
        ReadOnlySpan<double> shifts,
        ReadOnlySpan<double> weights,
        Pairs pairs
    )
    {
        int rows = weights.Length;
        using var cursorMemory = Scratch.ForIndices(rows + 1);
        Span<int> cursors = cursorMemory.Indices;
        FindRowStarts(store, terms, cursors, rows);

        // Dealing the entries out moves each row's cursor from its start to its end.
        using var positionMemory = Scratch.ForIndices(cursors[rows]);
        using var valueMemory = new Scratch(cursors[rows]);
        Span<int> positions = positionMemory.Indices;
        Span<double> values = valueMemory.Span;
        for (int k = 0; k < terms.Length; k++)
        {
            if (!terms[k].IsStored)
                continue;

            SparseLine line = store.Line(terms[k].Source);
            Interruption.CountEntries(line.Indices.Length);
            for (int e = 0; e < line.Indices.Length; e++)
            {
                ref int cursor = ref cursors[line.Indices[e]];
                int slot = cursor;
                cursor = slot + 1;
                positions[slot] = k;
                values[slot] = (line.Values[e] - shifts[k]) * terms[k].Scale;
            }
        }

        int start = 0;
        for (int row = 0; row < rows; row++)
        {
            int end = cursors[row];
            if (weights[row] != 0)
                pairs.Add(weights[row], positions[start..end], values[start..end]);
            start = end;
        }
    }

    /// <summary>Where each row's entries start once they are sorted by row, and then their total.</summary>
    [MethodImpl(Simd.Inline)]
    private static void FindRowStarts(SparseStore store, ReadOnlySpan<ColumnTerm> terms, Span<int> starts, int rows)
    {
        starts[..(rows + 1)].Clear();
        foreach (ColumnTerm term in terms)
        {
            if (!term.IsStored)
                continue;
            foreach (int row in store.Line(term.Source).Indices)
                starts[row + 1]++;
        }

        for (int row = 0; row < rows; row++)
            starts[row + 1] = checked(starts[row + 1] + starts[row]);
    }

    /// <summary>Where the lines are rows: picks the chosen columns' entries out of each, and adds it.</summary>
    [MethodImpl(Simd.Hot)]
    private static void AddRows(
        SparseStore store,
        ReadOnlySpan<ColumnTerm> terms,
        ReadOnlySpan<double> shifts,
        ReadOnlySpan<double> weights,
        Pairs pairs
    )
    {
        using var tableMemory = Scratch.ForIndices(store.Length);
        using var positionMemory = Scratch.ForIndices(terms.Length);
        Span<int> positionOf = tableMemory.Indices;
        Span<int> positions = positionMemory.Indices;
        using var values = new Scratch(terms.Length);

        positionOf.Fill(-1);
        for (int k = 0; k < terms.Length; k++)
        {
            if (terms[k].IsStored)
                positionOf[terms[k].Source] = k;
        }

        for (int row = 0; row < weights.Length; row++)
        {
            if (weights[row] == 0)
                continue;

            SparseLine line = store.Line(row);
            Interruption.CountEntries(line.Indices.Length);
            int used = 0;
            for (int e = 0; e < line.Indices.Length; e++)
            {
                int k = positionOf[line.Indices[e]];
                if (k < 0)
                    continue;

                positions[used] = k;
                values.Span[used] = (line.Values[e] - shifts[k]) * terms[k].Scale;
                used++;
            }

            positions[..used].Sort(values.Span[..used]);
            pairs.Add(weights[row], positions[..used], values.Span[..used]);
        }
    }

    /// <summary>
    /// Adds rows of data to the products and the weighted sums. A position is a column's place among the terms.
    /// </summary>
    private readonly ref struct Pairs(int from, Span<double> sums, Span<double> gram, int stride)
    {
        private readonly Span<double> sums = sums;
        private readonly Span<double> gram = gram;

        /// <summary>Adds one row, whose positions ascend.</summary>
        [MethodImpl(Simd.Inline)]
        public void Add(double weight, ReadOnlySpan<int> positions, ReadOnlySpan<double> values)
        {
            Interruption.CountEntries((long)positions.Length * positions.Length / 2);
            for (int a = 0; a < positions.Length; a++)
            {
                double weighted = weight * values[a];
                sums[positions[a]] += weighted;
                if (positions[a] < from)
                    continue;
                Span<double> row = gram[(positions[a] * stride)..];
                for (int b = 0; b <= a; b++)
                    row[positions[b]] += weighted * values[b];
            }
        }
    }
}
