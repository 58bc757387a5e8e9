using System.Buffers;
using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Weighted Gram matrices of sparse columns, as a sum over rows of the pairs that each row stores.</summary>
internal static class SparseGram
{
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
        using var scratch = new Scratch(3 * count);
        Span<double> shifts = scratch.Span[..count],
            centres = scratch.Span.Slice(count, count),
            sums = scratch.Span[(2 * count)..];
        for (int k = 0; k < count; k++)
        {
            shifts[k] = terms[k].IsStored && store.IsFull(terms[k].Source, byColumn) ? terms[k].Centre : 0;
            centres[k] = (terms[k].Centre - shifts[k]) * terms[k].Scale;
        }

        sums.Clear();
        for (int i = from; i < count; i++)
            gram.Slice(i * stride, i + 1).Clear();
        var pairs = new Pairs(from, sums, gram, stride);
        if (!byColumn)
            AddRows(store, terms, shifts, weights, pairs);
        else if (!TrySweeps(store, terms, from, shifts, weights, sums, gram, stride))
            AddColumns(store, terms, shifts, weights, pairs);

        // (B - 1c')' W (B - 1c') = B'WB - c u' - u c' + c c' sum(w), where u = B'w.
        double total = Vectors.Sum(weights);
        for (int i = from; i < count; i++)
        {
            Vectors.AddScaled(-centres[i], sums[..(i + 1)], gram[(i * stride)..]);
            Vectors.AddScaled(centres[i] * total - sums[i], centres[..(i + 1)], gram[(i * stride)..]);
        }
    }

    /// <summary>Uses <see cref="SparseSweeps"/> if that is cheaper than pairs: where few columns are new, or rows hold many entries.</summary>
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
        // Costs are in nanoseconds, roughly; a long table leaves the cache. Pairs are counted as if the entries were spread evenly over the rows.
        double rows = weights.Length,
            entries = 0,
            sweepCost = rows,
            pairCost = 4 * rows;
        for (int k = 0; k < terms.Length; k++)
        {
            int own = terms[k].IsStored ? store.EntriesOf(terms[k].Source) : 0;
            entries += own;
            pairCost += own * (4 + (k < from ? 0 : 0.8 * entries / rows));
            if (k >= from && ((k - from) % 8 == 7 || k == terms.Length - 1))
                sweepCost += (rows > 12_000 ? 2.2 : 1) * entries + 15 * k;
        }

        if (!(sweepCost < pairCost) || rows > SparseSweeps.MostRows)
            return false;
        var job = new SparseSweeps(store, terms, from, shifts, weights, gram, stride);
        ThreadTeam.Run(
            ref job,
            Math.Min((terms.Length - from + 7) / 8, ThreadTeam.PartsFor(sweepCost, 30_000 + 2 * rows))
        );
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
        int[] ends = ArrayPool<int>.Shared.Rent(rows + 1);
        ends.AsSpan(0, rows + 1).Clear();
        foreach (ColumnTerm term in terms)
        {
            if (!term.IsStored)
                continue;
            foreach (int row in store.Line(term.Source).Indices)
                ends[row + 1]++;
        }

        for (int row = 0; row < rows; row++)
            ends[row + 1] = checked(ends[row + 1] + ends[row]);
        int[] positions = ArrayPool<int>.Shared.Rent(ends[rows]);
        double[] values = ArrayPool<double>.Shared.Rent(ends[rows]);
        for (int k = 0; k < terms.Length; k++)
        {
            if (!terms[k].IsStored)
                continue;
            SparseLine line = store.Line(terms[k].Source);
            for (int e = 0; e < line.Indices.Length; e++)
            {
                int slot = ends[line.Indices[e]]++;
                (positions[slot], values[slot]) = (k, (line.Values[e] - shifts[k]) * terms[k].Scale);
            }
        }

        for (int row = 0, start = 0; row < rows; start = ends[row++])
        {
            if (weights[row] != 0)
                pairs.Add(weights[row], positions.AsSpan(start..ends[row]), values.AsSpan(start..ends[row]));
        }

        ArrayPool<int>.Shared.Return(ends);
        ArrayPool<int>.Shared.Return(positions);
        ArrayPool<double>.Shared.Return(values);
    }

    [MethodImpl(Simd.Hot)]
    private static void AddRows(
        SparseStore store,
        ReadOnlySpan<ColumnTerm> terms,
        ReadOnlySpan<double> shifts,
        ReadOnlySpan<double> weights,
        Pairs pairs
    )
    {
        int[] positionOf = ArrayPool<int>.Shared.Rent(store.Length),
            positions = ArrayPool<int>.Shared.Rent(terms.Length);
        using var values = new Scratch(terms.Length);
        positionOf.AsSpan(0, store.Length).Fill(-1);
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
            int used = 0;
            for (int e = 0; e < line.Indices.Length; e++)
            {
                int k = positionOf[line.Indices[e]];
                if (k < 0)
                    continue;
                positions[used] = k;
                values.Span[used++] = (line.Values[e] - shifts[k]) * terms[k].Scale;
            }

            positions.AsSpan(0, used).Sort(values.Span[..used]);
            pairs.Add(weights[row], positions.AsSpan(0, used), values.Span[..used]);
        }

        ArrayPool<int>.Shared.Return(positionOf);
        ArrayPool<int>.Shared.Return(positions);
    }

    private readonly ref struct Pairs(int from, Span<double> sums, Span<double> gram, int stride)
    {
        private readonly Span<double> sums = sums,
            gram = gram;

        /// <summary>Adds one row, whose positions ascend.</summary>
        [MethodImpl(Simd.Inline)]
        public void Add(double weight, ReadOnlySpan<int> positions, ReadOnlySpan<double> values)
        {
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
