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
    protected const int BatchLength = 1 << 14;

    public abstract long Count { get; }

    /// <summary>Whether the entries take up memory, which the pass over their values or their rows gives back.</summary>
    public abstract bool IsInMemory { get; }

    public void Visit(EntryParts parts, EntryVisitor visit)
    {
        int size = (int)Math.Min(Count, BatchLength);
        (int[] rows, int[] columns, double[] values) = (new int[size], new int[size], new double[size]);
        Start(parts);
        for (long done = 0; done < Count; done += size)
        {
            int count = (int)Math.Min(size, Count - done);
            Span<int> someRows = rows.AsSpan(0, parts.HasFlag(EntryParts.Rows) ? count : 0);
            Span<double> someValues = values.AsSpan(0, parts.HasFlag(EntryParts.Values) ? count : 0);
            Next(someRows, columns.AsSpan(0, count), someValues);
            visit(someRows, columns.AsSpan(0, count), someValues);
        }
    }

    protected abstract void Start(EntryParts parts);

    protected abstract void Next(Span<int> rows, Span<int> columns, Span<double> values);
}

/// <summary>Spells out the line of each entry, from the number of entries in each line.</summary>
internal sealed class RunExpander(Func<long> nextLength)
{
    private long left;
    private int line = -1;

    public void Next(Span<int> lines)
    {
        while (!lines.IsEmpty)
        {
            for (; left == 0; line++)
                left = nextLength();
            int count = (int)Math.Min(left, lines.Length);
            lines[..count].Fill(line);
            lines = lines[count..];
            left -= count;
        }
    }
}

/// <summary>Entries held in memory, either row after row with each row's length, or with a row for each.</summary>
internal sealed class StagedEntries : Entries
{
    private Pile<int>.Reader? rowReader,
        columnReader;
    private Pile<double>.Reader? valueReader;
    private RunExpander? runs;

    public List<int> RowLengths { get; } = [];

    public Pile<int> Rows { get; } = new();

    public Pile<int> Columns { get; } = new();

    public Pile<double> Values { get; } = new();

    public override long Count => Columns.Count;

    public override bool IsInMemory => true;

    protected override void Start(EntryParts parts)
    {
        int row = 0;
        runs = RowLengths.Count > 0 ? new RunExpander(() => RowLengths[row++]) : null;
        (rowReader, columnReader, valueReader) = (
            Rows.Read(release: true),
            Columns.Read(release: parts.HasFlag(EntryParts.Rows)),
            Values.Read(release: true)
        );
    }

    protected override void Next(Span<int> rows, Span<int> columns, Span<double> values)
    {
        if (runs is not null)
            runs.Next(rows);
        else
            rowReader!.Next(rows);
        columnReader!.Next(columns);
        valueReader!.Next(values);
    }
}
