using System.Runtime.CompilerServices;
using static L1Native.Kernels.Tiles;

namespace L1Native.Kernels;

/// <summary>Weighted Gram matrices of dense columns. Only a small block of the data's rows is ever copied.</summary>
internal static class DenseGram<T>
    where T : unmanaged
{
    /// <summary>Rows of the result in one sweep of the data, which bounds each thread's partial sums.</summary>
    private const int SlabRows = 1024;

    /// <summary>Up to so many new columns, packing the data would cost more than it saves.</summary>
    private const int FewColumns = 64;

    /// <summary>
    /// The fewest rows of data that repay a thread's own partial sums, which must be cleared and added.
    /// </summary>
    private const int RowsPerThread = 64;

    /// <inheritdoc cref="LineStore.Gram"/>
    [MethodImpl(Simd.Hot)]
    public static void Fill(
        DenseStore<T> store,
        bool byColumn,
        ReadOnlySpan<ColumnTerm> terms,
        int from,
        ReadOnlySpan<double> weights,
        Span<double> gram,
        int stride
    )
    {
        // With no entries, every term is a constant, and a column of zeros can stand in for the data.
        if (store.Entries == 0)
        {
            store = new([new T[weights.Length]], count: 1, weights.Length);
            byColumn = true;
        }

        if (byColumn && from > 0 && terms.Length - from <= FewColumns)
        {
            new GramBorder<T>(store, terms, from, weights, gram, stride).Compute();
            return;
        }

        // Padding in front makes the new columns start a tile.
        int lead = -from & (Height - 1);
        double multiplyAdds = 0.5 * weights.Length * (terms.Length - from) * (terms.Length + from);
        GramProduct product = Backend.IsNative(
            NativeOperation.Gram,
            AutoRule.GramWork(terms.Length - from, multiplyAdds)
        )
            ? GramProduct.Native
            : GramProduct.Tiles;
        using var memory = new Scratch(GramColumns<T>.DoublesPerColumn * RoundUp(lead + terms.Length, Height));
        var columns = new GramColumns<T>(store, terms, lead, memory.Span);

        for (int first = from; first < terms.Length; first += SlabRows)
        {
            int end = Math.Min(first + SlabRows, terms.Length);
            var slab = new GramSlab<T>(columns, byColumn, lead + first, RoundUp(lead + end, Height), weights, product);
            int parts = CountParts(slab.Size, weights.Length);
            using var sums = new Scratch(parts * slab.Size);
            slab.Compute(sums.Span, parts);

            for (int i = first; i < end; i++)
            {
                Span<double> partials = sums.Span[((i - first) * slab.Pitch + lead)..];
                AddParts(partials, slab.Size, parts, gram.Slice(i * stride, i + 1));
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static int CountParts(int slabSize, int dataRows)
    {
        int byWork = ThreadTeam.PartsFor((double)slabSize * dataRows, ProductsPerThread);
        int byRows = dataRows / RowsPerThread;
        int byMemory = int.MaxValue / slabSize;
        return Math.Clamp(Math.Min(byRows, byMemory), 1, byWork);
    }

    /// <summary>Sets a row of the result to the total of its partial sums, which lie a slab apart.</summary>
    [MethodImpl(Simd.Inline)]
    private static void AddParts(ReadOnlySpan<double> partials, int slabSize, int parts, Span<double> row)
    {
        partials[..row.Length].CopyTo(row);
        for (int part = 1; part < parts; part++)
            Vectors.AddScaled(1, partials.Slice(part * slabSize, row.Length), row);
    }
}
