namespace L1Native.IO;

/// <summary>Parses the entries in a chunk of a Matrix Market file: a row, a column and a value on each line.</summary>
internal sealed class MarketParser(MarketData data, MarketHeader header) : IChunkParser
{
    private readonly ReadContext context = data.Context;
    private readonly bool hasCoordinates = header.Banner.Layout == MarketLayout.Coordinate;
    private readonly bool hasValues = !header.Banner.IsPattern;
    private long line;

    /// <summary>The line of each entry.</summary>
    public List<long> Lines { get; } = [];

    /// <summary>The row of each entry, from 0. An array's places are 0 until the chunk is committed.</summary>
    public List<int> Rows { get; } = [];

    public List<int> Columns { get; } = [];

    public List<double> Values { get; } = [];

    public void Parse(TextChunk chunk)
    {
        Lines.Clear();
        Rows.Clear();
        Columns.Clear();
        Values.Clear();

        var lines = new LineReader(chunk.Text, chunk.FirstLine);
        while (lines.Next(out ReadOnlySpan<char> text))
        {
            line = lines.Number;
            if (MarketHeader.IsData(text))
                ParseEntry(text);
        }
    }

    public void Commit() => data.Add(this);

    private void ParseEntry(ReadOnlySpan<char> text)
    {
        int row = 0;
        int column = 0;
        if (hasCoordinates)
        {
            row = ParseIndex(LineReader.NextWord(ref text), "row", header.Rows);
            column = ParseIndex(LineReader.NextWord(ref text), "column", header.Columns);
        }

        double value = hasValues ? ParseValue(LineReader.NextWord(ref text)) : 1;
        ReadOnlySpan<char> surplus = CellText.Trim(text);
        if (!surplus.IsEmpty)
            throw Surplus(surplus);

        Lines.Add(line);
        Rows.Add(row);
        Columns.Add(column);
        Values.Add(value);
    }

    private int ParseIndex(ReadOnlySpan<char> word, string kind, int highest)
    {
        if (LineReader.TryParseCount(word, out long index) && index >= 1 && index <= highest)
            return (int)index - 1;

        string cause = Invariant($"the {kind} {Wording.Quote(word)} is not a whole number from 1 to {highest}.");
        throw context.Fault(cause, line);
    }

    private double ParseValue(ReadOnlySpan<char> word)
    {
        if (word.IsEmpty)
            throw context.Fault("the entry has no value.", line);

        if (!NumberFormat.Plain.TryParse(word, out double value))
        {
            if (!CellText.IsMissingNumber(word))
                throw context.Fault($"{Wording.Quote(word)} is not a number.", line);
            value = double.NaN;
        }

        // A missing value is judged later, when its column is known.
        if (Math.Abs(value) > context.Largest)
            throw context.Fault(context.WhyUnusable(value), line);
        return value;
    }

    private DataFileException Surplus(ReadOnlySpan<char> text) =>
        context.Fault($"{Wording.Quote(text)} follows the entry: expected one entry a line.", line);
}
