using System.Buffers;

namespace L1Native.Kernels;

/// <summary>
/// <see cref="LineStore.Gram"/> for products. Dense ones are written out for a stretch of rows at a time, and the
/// stretches' Gram matrices are added up. Sparse ones are copied.
/// </summary>
internal static class InteractionGram
{
    /// <summary>A stretch of 8 MB is still in the cache when it is multiplied.</summary>
    private const int StretchEntries = 1 << 20;

    public static void Fill(
        InteractionStore store,
        ReadOnlySpan<ColumnTerm> terms,
        int from,
        ReadOnlySpan<double> weights,
        Span<double> gram,
        int stride
    )
    {
        var lines = new List<int>();
        ColumnTerm[] onCopies = terms.ToArray();
        foreach (ref ColumnTerm term in onCopies.AsSpan())
        {
            if (!term.IsStored)
                continue;
            lines.Add(term.Source);
            term = term with { Source = lines.Count - 1 };
        }

        if (store.IsSparse)
            store.CopyColumns([.. lines], earlier: null).Gram(byColumn: true, onCopies, from, weights, gram, stride);
        else
            AddStretches(store, [.. lines], onCopies, from, weights, gram, stride);
    }

    private static void AddStretches(
        InteractionStore store,
        int[] lines,
        ColumnTerm[] terms,
        int from,
        ReadOnlySpan<double> weights,
        Span<double> gram,
        int stride
    )
    {
        int order = terms.Length;
        for (int i = from; i < order; i++)
            gram.Slice(i * stride, i + 1).Clear();

        int stretch = Math.Min(store.Length, Math.Max(InteractionStore.BlockRows, StretchEntries / Math.Max(1, order)));
        double[] entries = ArrayPool<double>.Shared.Rent(stretch * lines.Length);
        using var partial = new Scratch(order * order);
        for (int first = 0; first < store.Length; first += stretch)
        {
            ReadOnlySpan<double> ownWeights = weights[first..Math.Min(first + stretch, store.Length)];
            if (!ownWeights.ContainsAnyExcept(0.0))
                continue;

            int rows = ownWeights.Length;
            var writing = new WriteJob(store, lines, first, rows, entries);
            ThreadTeam.Run(ref writing, ThreadTeam.PartsFor(rows * lines.Length, DenseStore<double>.EntriesPerThread));

            var copies = new DenseStore<double>([entries.AsMemory(0, rows * lines.Length)], lines.Length, rows);
            copies.Gram(byColumn: true, terms, from, ownWeights, partial.Span, order);
            for (int i = from; i < order; i++)
                Vectors.AddScaled(1, partial.Span.Slice(i * order, i + 1), gram.Slice(i * stride, i + 1));
        }

        ArrayPool<double>.Shared.Return(entries);
    }

    private readonly struct WriteJob(InteractionStore store, int[] lines, int firstRow, int rows, double[] entries)
        : IParallelJob
    {
        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(lines.Length, part, parts, multiple: 1);
            for (int k = from; k < to; k++)
            {
                store.Write(lines[k], firstRow, entries.AsSpan(k * rows, rows));
                Interruption.CountEntries(rows);
            }
        }
    }
}
