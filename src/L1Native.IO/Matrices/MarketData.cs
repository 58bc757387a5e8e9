using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>A Matrix Market file. Memory grows with the entries found, never with those that the header promises.</summary>
internal sealed class MarketData : ParsedData
{
    private readonly MarketHeader header;
    private readonly StagedEntries entries = new();
    private readonly NumberPile? dense;
    private long count;
    private int triangle,
        nextRow,
        nextColumn;

    private MarketData(ReadContext context, MarketHeader header)
        : base(context)
    {
        (this.header, Rows, nextRow) = (header, header.Rows, header.Mirror < 0 ? 1 : 0);
        if (header is { IsCoordinate: false, Mirror: 0 })
            dense = new NumberPile(context.Options.SinglePrecision);
    }

    public static MarketData Read(ReadContext context, TextSource text)
    {
        context.RequireNoColumnOptions();
        var header = MarketHeader.Read(context, text.Head);
        var data = new MarketData(context, header);
        text.SkipTo(header.Line + 1);
        new ChunkPipeline(text, () => new Parser(data)).Run(context.Options.Threads);
        return data.count == header.Entries
            ? data
            : throw context.Fault(
                Invariant(
                    $"the file is truncated: expected {header.Entries} entries, as line {header.Line} says, but found {data.count}."
                )
            );
    }

    public override DataSchema Describe(RowFilter filter) => Unnamed(header.Columns, filter, isSparse: dense is null);

    public override MatrixOperator Build(DataSchema schema, RowFilter filter)
    {
        RequireColumns(header.Columns, schema);
        return dense is null
            ? SparseBuilder.Build(Context, entries, header.Columns, filter)
            : DenseBuilder.Build(
                Rows,
                header.Columns,
                StorageOrder.ColumnMajor,
                dense.Drain(),
                filter,
                Context.Options
            );
    }

    /// <summary>Gives an array's entry its place, and checks what depends on earlier entries.</summary>
    private (int Row, int Column) Place(int row, int column, double value, long line)
    {
        if (++count > header.Entries)
            throw Context.Fault(
                Invariant($"expected {header.Entries} entries, as line {header.Line} says, but there are more."),
                line
            );
        if (!header.IsCoordinate)
        {
            (row, column) = (nextRow++, nextColumn);
            if (nextRow == Rows)
                (nextColumn, nextRow) = (column + 1, header.Mirror == 0 ? 0 : column + (header.Mirror < 0 ? 2 : 1));
        }

        if (header.Mirror < 0 && row == column && value != 0)
            throw Context.Fault("a skew-symmetric matrix has only zeros on its diagonal.", line);
        if (header.Mirror != 0 && row != column)
        {
            if (triangle == Math.Sign(column - row))
                throw Context.Fault(
                    "a symmetric file lists one triangle, but this has entries in both. Mark it as general.",
                    line
                );
            triangle = Math.Sign(row - column);
        }

        if (double.IsNaN(value))
            IncompleteRows.AddRange(header.Mirror == 0 ? [row] : [row, column]);
        return (row, column);
    }

    private sealed class Parser(MarketData data) : IChunkParser
    {
        private readonly List<int> rows = [],
            columns = [];
        private readonly List<double> values = [];
        private readonly List<long> lines = [];
        private readonly MarketHeader header = data.header;
        private long line;

        public void Parse(TextChunk chunk)
        {
            rows.Clear();
            columns.Clear();
            values.Clear();
            lines.Clear();
            for (var reader = new LineReader(chunk.Text, chunk.FirstLine); reader.Next(out ReadOnlySpan<char> text); )
            {
                if (!MarketHeader.IsData(text))
                    continue;
                lines.Add(line = reader.Number);
                rows.Add(header.IsCoordinate ? Index(LineReader.NextWord(ref text), "row", header.Rows) : 0);
                columns.Add(header.IsCoordinate ? Index(LineReader.NextWord(ref text), "column", header.Columns) : 0);
                values.Add(header.IsPattern ? 1 : Value(LineReader.NextWord(ref text)));
                if (CellText.Trim(text) is [_, ..] surplus)
                    throw data.Context.Fault(
                        $"{Wording.Quote(surplus)} follows the entry: expected one entry a line.",
                        line
                    );
            }
        }

        public void Commit()
        {
            for (int k = 0; k < lines.Count; k++)
            {
                (rows[k], columns[k]) = data.Place(rows[k], columns[k], values[k], lines[k]);
                if (header.Mirror == 0 || rows[k] == columns[k])
                    continue;
                rows.Add(columns[k]);
                columns.Add(rows[k]);
                values.Add(header.Mirror * values[k]);
            }

            data.dense?.Add(CollectionsMarshal.AsSpan(values));
            if (data.dense is not null)
                return;
            data.entries.Rows.Add(CollectionsMarshal.AsSpan(rows));
            data.entries.Columns.Add(CollectionsMarshal.AsSpan(columns));
            data.entries.Values.Add(CollectionsMarshal.AsSpan(values));
        }

        private int Index(ReadOnlySpan<char> word, string kind, int bound) =>
            LineReader.TryParseCount(word, out long index) && index >= 1 && index <= bound
                ? (int)index - 1
                : throw data.Context.Fault(
                    Invariant($"the {kind} {Wording.Quote(word)} is not a whole number from 1 to {bound}."),
                    line
                );

        private double Value(ReadOnlySpan<char> word)
        {
            if (word.IsEmpty)
                throw data.Context.Fault("the entry has no value.", line);
            if (!NumberFormat.Plain.TryParse(word, out double value))
            {
                value = CellText.IsMissingNumber(word)
                    ? double.NaN
                    : throw data.Context.Fault($"{Wording.Quote(word)} is not a number.", line);
            }

            return data.Context.Accepts(value)
                ? value
                : throw data.Context.Fault(data.Context.WhyUnusable(value), line);
        }
    }
}
