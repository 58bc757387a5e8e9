namespace L1Native.IO;

/// <summary>
/// Entries held in memory. Their rows are given by either <see cref="RowLengths"/> or <see cref="Rows"/>.
/// Values and rows can each be read once, and the pass over the rows must be the last.
/// </summary>
internal sealed class StagedEntries : Entries
{
    private RunExpander? rowExpander;
    private Pile<int>.Reader? rowReader;
    private Pile<int>.Reader? columnReader;
    private Pile<double>.Reader? valueReader;

    /// <summary>The number of entries in each row, where they come row after row.</summary>
    public List<int> RowLengths { get; } = [];

    /// <summary>The row of each entry, where they come in any order.</summary>
    public Pile<int> Rows { get; } = new();

    public Pile<int> Columns { get; } = new();

    public Pile<double> Values { get; } = new();

    public override long Count => Columns.Count;

    public override bool IsInMemory => true;

    protected override void StartPass(EntryParts parts)
    {
        bool isLastPass = parts.HasFlag(EntryParts.Rows);
        rowExpander = RowLengths.Count > 0 ? new RunExpander(row => RowLengths[row]) : null;
        rowReader = Rows.Drain();
        columnReader = isLastPass ? Columns.Drain() : Columns.Read();
        valueReader = Values.Drain();
    }

    protected override void ReadBatch(Span<int> rows, Span<int> columns, Span<double> values)
    {
        if (rowExpander is not null)
            rowExpander.Next(rows);
        else
            rowReader!.Next(rows);
        columnReader!.Next(columns);
        valueReader!.Next(values);
    }
}
