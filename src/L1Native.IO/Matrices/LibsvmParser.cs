using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>Parses lines of the form <c>label qid:3 index:value index:value # comment</c>.</summary>
internal sealed class LibsvmParser(LibsvmData data) : IChunkParser
{
    private readonly ReadContext context = data.Context;
    private long line;

    public List<long> Lines { get; } = [];

    public List<int> RowLengths { get; } = [];

    public List<int> IncompleteRows { get; } = [];

    public List<int> Indices { get; } = [];

    public List<double> Values { get; } = [];

    public LocalColumn Labels { get; } = new();

    public int Highest { get; private set; } = -1;

    public long HighestLine { get; private set; }

    /// <summary>The first line with index 0, or 0.</summary>
    public long ZeroLine { get; private set; }

    /// <summary>Whether the first lines have pairs, and nothing else after their first word.</summary>
    public static bool Resembles(ReadOnlySpan<char> head)
    {
        int pairs = 0;
        for (var lines = new LineReader(head, 1); pairs < 100 && lines.Next(out ReadOnlySpan<char> text); )
        {
            text = WithoutComment(text);
            LineReader.NextWord(ref text);
            for (ReadOnlySpan<char> word; pairs < 100 && !(word = LineReader.NextWord(ref text)).IsEmpty; pairs++)
            {
                int colon = word.IndexOf(':');
                bool isPair =
                    colon > 0
                    && (word[..colon] is "qid" || LineReader.TryParseCount(word[..colon], out _))
                    && NumberFormat.Plain.TryParse(word[(colon + 1)..], out _);
                if (!isPair)
                    return pairs >= 3;
            }
        }

        return pairs > 0;
    }

    public void Parse(TextChunk chunk)
    {
        Lines.Clear();
        RowLengths.Clear();
        IncompleteRows.Clear();
        Indices.Clear();
        Values.Clear();
        for (var lines = new LineReader(chunk.Text, chunk.FirstLine); lines.Next(out ReadOnlySpan<char> text); )
        {
            line = lines.Number;
            text = CellText.Trim(WithoutComment(text));
            if (!text.IsEmpty)
                ParseRow(text);
        }
    }

    public void Commit() => data.Add(this);

    private static ReadOnlySpan<char> WithoutComment(ReadOnlySpan<char> text) =>
        text.IndexOf('#') is >= 0 and int hash ? text[..hash] : text;

    private void ParseRow(ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> pairs = text,
            label = LineReader.NextWord(ref pairs);
        if (label.Contains(':'))
        {
            pairs = text;
            label = default;
        }

        if (data.Target is not null)
            ParseLabel(label);
        int first = Indices.Count,
            previous = -1;
        bool sorted = true;
        for (ReadOnlySpan<char> word; !(word = LineReader.NextWord(ref pairs)).IsEmpty; )
        {
            int colon = 0;
            while (colon < word.Length && word[colon] != ':')
                colon++;
            if (colon == word.Length || !LineReader.TryParseCount(word[..colon], out long index))
            {
                if (word.StartsWith("qid:"))
                    continue;
                throw context.Fault($"{Wording.Quote(word)} is not index:value with a whole index from 0.", line);
            }

            if (index >= Limits.Dimension)
                throw context.Fault(
                    Invariant(
                        $"the index {Wording.Quote(word[..colon])} is beyond the limit of {Limits.Dimension} columns."
                    ),
                    line
                );
            if (!NumberFormat.Plain.TryParsePlain(word[(colon + 1)..], out double value))
                value = ParseUnusual(word[(colon + 1)..], word[..colon].ToString());
            sorted &= index > previous;
            Indices.Add(previous = (int)index);
            Values.Add(value);
        }

        Lines.Add(line);
        RowLengths.Add(Indices.Count - first);
        if (Indices.Count > first)
            FinishRow(CollectionsMarshal.AsSpan(Indices)[first..], CollectionsMarshal.AsSpan(Values)[first..], sorted);
    }

    private void FinishRow(Span<int> indices, Span<double> values, bool sorted)
    {
        if (!sorted)
            indices.Sort(values);
        for (int k = 1; !sorted && k < indices.Length; k++)
        {
            if (indices[k] == indices[k - 1])
                throw context.Fault(Invariant($"the index {indices[k]} is given twice."), line);
        }

        if (indices[0] == 0 && ZeroLine == 0)
            ZeroLine = line;
        if (indices[^1] > Highest)
            (Highest, HighestLine) = (indices[^1], line);
    }

    private void ParseLabel(ReadOnlySpan<char> label)
    {
        if (label.IsEmpty)
            throw context.Fault("the line starts without a label.", line);
        if (label.Contains(','))
            throw context.Fault(
                $"{Wording.Quote(label)} is several labels or has a decimal comma: expected one label.",
                line
            );
        if (data.Target!.IsText && !CellText.IsMissing(label))
            Labels.Add(label);
        else
            Labels.Add(
                NumberFormat.Plain.TryParsePlain(label, out double value) ? value : ParseUnusual(label, "label")
            );
    }

    private double ParseUnusual(ReadOnlySpan<char> text, string column)
    {
        if (!NumberFormat.Plain.TryParse(text, out double value))
        {
            value = CellText.IsMissingNumber(text)
                ? double.NaN
                : throw context.Fault($"{Wording.Quote(text)} is not a number.", line, column);
        }

        if (double.IsFinite(value))
            return value;
        if (!context.Accepts(value))
            throw context.Fault(context.WhyUnusable(value), line, column);
        IncompleteRows.Add(Lines.Count);
        return value;
    }
}
