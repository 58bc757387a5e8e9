namespace L1Native.IO;

/// <summary>Which parts of a sparse matrix's entries a pass needs, beside their columns.</summary>
[Flags]
internal enum EntryParts
{
    Columns = 0,
    Rows = 1,
    Values = 2,
}

/// <summary>Takes some entries. A part that was not asked for is empty.</summary>
internal delegate void EntryVisitor(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, ReadOnlySpan<double> values);

/// <summary>The entries of a sparse matrix, in any order, which can be gone through several times.</summary>
internal abstract class Entries
{
    /// <summary>A batch is long enough to hide the cost of its calls, and short enough to stay in the cache.</summary>
    protected const int BatchLength = 1 << 14;

    public abstract long Count { get; }

    /// <summary>Whether the entries take up memory, which a pass over their values or their rows gives back.</summary>
    public abstract bool IsInMemory { get; }

    /// <summary>Makes one pass over all entries, a batch at a time.</summary>
    public void Visit(EntryParts parts, EntryVisitor visit)
    {
        int batchLength = (int)Math.Min(Count, BatchLength);
        int[] rowBuffer = new int[batchLength];
        int[] columnBuffer = new int[batchLength];
        double[] valueBuffer = new double[batchLength];

        StartPass(parts);
        for (long done = 0; done < Count; done += batchLength)
        {
            int count = (int)Math.Min(batchLength, Count - done);
            Span<int> rows = rowBuffer.AsSpan(0, parts.HasFlag(EntryParts.Rows) ? count : 0);
            Span<int> columns = columnBuffer.AsSpan(0, count);
            Span<double> values = valueBuffer.AsSpan(0, parts.HasFlag(EntryParts.Values) ? count : 0);
            ReadBatch(rows, columns, values);
            visit(rows, columns, values);
        }
    }

    protected abstract void StartPass(EntryParts parts);

    /// <summary>Fills the spans with the next entries. The span of a part that is not needed is empty.</summary>
    protected abstract void ReadBatch(Span<int> rows, Span<int> columns, Span<double> values);
}
