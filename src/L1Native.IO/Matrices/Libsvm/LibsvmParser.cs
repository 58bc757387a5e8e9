using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>Parses a chunk's lines of the form <c>label qid:3 index:value index:value # comment</c>.</summary>
internal sealed class LibsvmParser(LibsvmData data) : IChunkParser
{
    private readonly ReadContext context = data.Context;
    private long line;

    /// <summary>The line of each row.</summary>
    public List<long> Lines { get; } = [];

    public List<int> RowLengths { get; } = [];

    /// <summary>The missing values that remove their rows, which are counted within the chunk.</summary>
    public List<(int Row, int Index)> Gaps { get; } = [];

    public List<int> Indices { get; } = [];

    public List<double> Values { get; } = [];

    public LocalColumn Labels { get; } = new();

    /// <summary>The range over all chunks that this parser has seen.</summary>
    public LibsvmIndexRange IndexRange { get; } = new();

    public void Parse(TextChunk chunk)
    {
        Lines.Clear();
        RowLengths.Clear();
        Gaps.Clear();
        Indices.Clear();
        Values.Clear();

        var lines = new LineReader(chunk.Text, chunk.FirstLine);
        while (lines.Next(out ReadOnlySpan<char> text))
        {
            line = lines.Number;
            ReadOnlySpan<char> row = CellText.Trim(LibsvmSyntax.WithoutComment(text));
            if (!row.IsEmpty)
                ParseRow(row);
        }
    }

    public void Commit() => data.Add(this);

    /// <summary>Takes the label off a line. It is empty where the line starts with a pair.</summary>
    private static ReadOnlySpan<char> TakeLabel(scoped ref ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> rest = text;
        ReadOnlySpan<char> firstWord = LineReader.NextWord(ref rest);
        if (firstWord.Contains(':'))
            return [];

        text = rest;
        return firstWord;
    }

    /// <summary>
    /// The place of the first colon, or the word's length. An index is too short for a vector search.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FindColon(ReadOnlySpan<char> word)
    {
        int colon = 0;
        while (colon < word.Length && word[colon] != ':')
            colon++;
        return colon;
    }

    private void ParseRow(ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> label = TakeLabel(ref text);
        if (data.Context.ReadsOutcomes && data.Target is not null)
            ParseOutcome(label);
        else if (data.Target is not null)
            ParseLabel(label);

        int first = Indices.Count;
        bool isAscending = ParsePairs(text);
        Span<int> indices = CollectionsMarshal.AsSpan(Indices)[first..];
        if (!isAscending)
            SortPairs(indices, CollectionsMarshal.AsSpan(Values)[first..]);
        if (!indices.IsEmpty)
            IndexRange.Include(indices[0], indices[^1], line);

        Lines.Add(line);
        RowLengths.Add(indices.Length);
    }

    /// <summary>A row to predict may have any label, or none.</summary>
    private void ParseOutcome(ReadOnlySpan<char> label)
    {
        if (data.Target!.IsText && !label.IsEmpty)
            Labels.Add(label);
        else
            Labels.Add(NumberFormat.Plain.TryParsePlain(label, out double value) ? value : double.NaN);
    }

    private void ParseLabel(ReadOnlySpan<char> label)
    {
        if (label.IsEmpty)
            throw context.Fault("the line starts without a label.", line);
        if (label.Contains(','))
        {
            string cause = $"{Wording.Quote(label)} is several labels or has a decimal comma: expected one label.";
            throw context.Fault(cause, line);
        }

        if (data.Target!.IsText && !CellText.IsMissing(label))
            Labels.Add(label);
        else if (NumberFormat.Plain.TryParsePlain(label, out double value))
            Labels.Add(value);
        else
            Labels.Add(ParseUnusualNumber(label, "label", feature: 0));
    }

    /// <summary>Appends a row's pairs, and returns whether each index was higher than the one before.</summary>
    private bool ParsePairs(ReadOnlySpan<char> text)
    {
        bool isAscending = true;
        int previous = -1;
        while (true)
        {
            ReadOnlySpan<char> word = LineReader.NextWord(ref text);
            if (word.IsEmpty)
                return isAscending;

            int colon = FindColon(word);
            ReadOnlySpan<char> key = word[..colon];
            if (colon == word.Length || !LineReader.TryParseCount(key, out long index))
            {
                RequireQueryId(word);
                continue;
            }

            if (index >= Limits.Dimension)
                throw IndexBeyondLimit(key);
            ReadOnlySpan<char> number = word[(colon + 1)..];
            if (!NumberFormat.Plain.TryParsePlain(number, out double value))
                value = ParseUnusualValue(number, key.ToString(), (int)index);

            Indices.Add((int)index);
            Values.Add(value);
            isAscending &= index > previous;
            previous = (int)index;
        }
    }

    private void SortPairs(Span<int> indices, Span<double> values)
    {
        indices.Sort(values);
        for (int k = 1; k < indices.Length; k++)
        {
            if (indices[k] == indices[k - 1])
                throw context.Fault(Invariant($"the index {indices[k]} is given twice."), line);
        }
    }

    private double ParseUnusualValue(ReadOnlySpan<char> text, string column, int index)
    {
        // Only a prediction passes over some features, and there the base is known before the file is read.
        int feature = index - (context.Options.IndexBase ?? context.Saved?.IndexBase ?? 1);
        double value = ParseUnusualNumber(text, column, feature);
        if (double.IsNaN(value) && context.DropsGapIn(feature))
            Gaps.Add((Lines.Count, index));
        return value;
    }

    /// <summary>The slow path, for a rare spelling of a number, a missing value or a mistake.</summary>
    private double ParseUnusualNumber(ReadOnlySpan<char> text, string column, int feature)
    {
        if (!NumberFormat.Plain.TryParse(text, out double value))
        {
            if (!CellText.IsMissingNumber(text))
                throw context.Fault($"{Wording.Quote(text)} is not a number.", line, column);
            value = double.NaN;
        }

        if (!double.IsFinite(value) && !context.Accepts(value, feature))
            throw context.Fault(context.WhyUnusable(value), line, column);
        return value;
    }

    /// <summary>A ranking file's query is the only word that may stand among the pairs. It is ignored.</summary>
    private void RequireQueryId(ReadOnlySpan<char> word)
    {
        if (!word.StartsWith("qid:"))
            throw context.Fault($"{Wording.Quote(word)} is not index:value with a whole index from 0.", line);
    }

    private DataFileException IndexBeyondLimit(ReadOnlySpan<char> index)
    {
        string cause = Invariant(
            $"the index {Wording.Quote(index)} is beyond the limit of {Limits.Dimension} columns."
        );
        return context.Fault(cause, line);
    }
}
