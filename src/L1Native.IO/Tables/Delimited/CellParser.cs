using System.Runtime.InteropServices;
using nietras.SeparatedValues;

namespace L1Native.IO;

/// <summary>
/// Parses the cells of one chunk's rows. It lists gaps and stray texts, so that one message can name all.
/// </summary>
internal sealed class CellParser(TableData data, TableDialect dialect, int width)
{
    private readonly ReadContext context = data.Context;
    private readonly NumberFormat format = dialect.Numbers;
    private readonly ColumnUse[] uses = data.Uses;
    private readonly bool hasUnreadFeatures = data.Plan.Features.Contains(TablePlan.None);
    private readonly MissingCategories missingCategories = new(data);

    // The chunk's values: its numeric features row by row, and each other column apart.
    private readonly List<double> numbers = [];
    private readonly LocalColumn[] apart = [.. data.Apart.Select(_ => new LocalColumn())];

    /// <summary>For each column apart, whether each of its distinct fields is a gap.</summary>
    private readonly List<bool>[] isGap = [.. data.Apart.Select(_ => new List<bool>())];

    // Their rows are numbered within the chunk.
    private readonly List<Cell> gaps = [];
    private readonly Dictionary<int, StrayCell> strays = [];

    private readonly int[] codeSlots = [.. dialect.CodeColumns.Select(column => data.Uses[column].Slot)];
    private readonly Dictionary<int, string> codePairs = [];

    private int rows;
    private long line;

    public void AddRow(SepReader.Row row, long firstLine)
    {
        line = firstLine;
        Span<double> features = NextFeatures();

        // A field is found by its end within the record, because ShortDecimal also loads the text before it.
        ReadOnlySpan<char> text = row.Span;
        int end = -1;
        for (int column = 0; column < width; column++)
        {
            int length = row[column].Span.Length;
            end += 1 + length;
            if (uses[column].Role != Role.Feature)
            {
                ParseOther(text[(end - length)..end], column, features);
                continue;
            }

            features[uses[column].Slot] = ShortDecimal.TryParse(text[..end], length, format.Mark, out double value)
                ? value
                : ParseNumber(text[(end - length)..end], column);
        }

        if (dialect.CodeColumns.Length > 0 && text.Contains(','))
            FindCodePairs(row, features);
        rows++;
    }

    public void AddEmptyRow()
    {
        Span<double> features = NextFeatures();
        foreach (ColumnUse use in uses)
        {
            if (use.IsInMatrix)
                features[use.Slot] = double.NaN;
            if (use.IsKeptApart)
                apart[use.ApartSlot].Add(double.NaN);
        }

        rows++;
    }

    /// <summary>Hands over all but the numbers that go straight into the matrix. Chunks must come in order.</summary>
    public void Commit(int firstRow)
    {
        foreach ((int row, int column) in gaps)
            data.Gaps.Add(firstRow + row, column);
        foreach ((int column, StrayCell stray) in strays)
            data.Strays.TryAdd(column, stray with { Row = firstRow + stray.Row });
        foreach ((int column, string pair) in codePairs)
            data.CodePairs.TryAdd(column, pair);

        data.Rounding?.Watch(CollectionsMarshal.AsSpan(numbers));
        if (data.Direct is null)
            data.Numbers.Add(CollectionsMarshal.AsSpan(numbers));
        if (apart.Length > 0)
            CommitColumnsApart();
    }

    /// <summary>Does the rest, and is then ready for another chunk.</summary>
    public void Store(int firstRow)
    {
        data.Direct?.SetRows(firstRow, CollectionsMarshal.AsSpan(numbers));
        numbers.Clear();
        Array.ForEach(isGap, verdicts => verdicts.Clear());
        gaps.Clear();
        strays.Clear();
        rows = 0;
    }

    private Span<double> NextFeatures()
    {
        int start = numbers.Count;
        CollectionsMarshal.SetCount(numbers, start + data.NumberCount);
        Span<double> features = CollectionsMarshal.AsSpan(numbers)[start..];
        if (hasUnreadFeatures)
            features.Clear();
        return features;
    }

    private void FindCodePairs(SepReader.Row row, ReadOnlySpan<double> features)
    {
        if (AreWhole(features, codeSlots))
            return;

        foreach (int column in dialect.CodeColumns)
        {
            ReadOnlySpan<char> cell = CellText.Content(row[column].Span);
            if (CodeLists.IsPair(cell) && !codePairs.ContainsKey(column))
                codePairs[column] = cell.ToString();
        }
    }

    /// <summary>This runs for every row, so it has no branch for each cell.</summary>
    private static bool AreWhole(ReadOnlySpan<double> features, int[] slots)
    {
        bool areWhole = true;
        foreach (int slot in slots)
            areWhole &= features[slot] == Math.Floor(features[slot]);
        return areWhole;
    }

    private void ParseOther(ReadOnlySpan<char> field, int column, Span<double> features)
    {
        ColumnUse use = uses[column];
        switch (use.Role)
        {
            case Role.Number:
                apart[use.ApartSlot].Add(ParseNumber(field, column));
                break;
            case Role.Category or Role.Label or Role.Date:
                if (!TryAddText(field, column))
                    gaps.Add(new Cell(rows, column));
                break;
            case Role.Undecided:
                features[use.Slot] = ParseNumber(field, column);
                TryAddText(field, column);
                break;
            case Role.Empty:
                RequireEmpty(field, column);
                break;
        }
    }

    /// <summary>A gap or a stray text gives NaN.</summary>
    private double ParseNumber(ReadOnlySpan<char> field, int column)
    {
        // A row's first cells come here because they do not fill ShortDecimal's vector, and are often flags.
        if (field is [>= '0' and <= '9' and char digit])
            return digit - '0';
        if (format.TryParsePlain(field, out double value) && Math.Abs(value) <= context.Largest)
            return value;

        ReadOnlySpan<char> text = CellText.Content(field);
        bool isNumber =
            (CellText.IsQuoted(field) && dialect.QuotedNumbers.TryParse(text, out value))
            || format.TryParse(text, out value);
        if (isNumber && data.Accepts(value, column))
            return value;

        if (!isNumber && CellText.IsMissingNumber(text))
            gaps.Add(new Cell(rows, column));
        else if (!strays.ContainsKey(column))
            strays[column] = isNumber
                ? new StrayCell(rows, context.WhyUnusable(value), Advice: "")
                : NotANumber(text, column);
        return double.NaN;
    }

    private StrayCell NotANumber(ReadOnlySpan<char> text, int column) =>
        TableFaults.NotANumber(data, dialect.QuotedNumbers, CellText.Unescape(text), rows, column);

    /// <summary>Adds a field, and says whether it is a text rather than a gap.</summary>
    private bool TryAddText(ReadOnlySpan<char> field, int column)
    {
        int slot = uses[column].ApartSlot;
        int code = apart[slot].Add(field);
        if (code == isGap[slot].Count)
        {
            ReadOnlySpan<char> text = CellText.Content(field);
            if (text is [CellText.StrayQuote, .. var rest] && !rest.Contains(CellText.StrayQuote))
                throw context.Fault("a quote opens the field, and is not closed.", line, data.NameOf(column));
            isGap[slot].Add(IsGap(field, text, column));
        }

        return !isGap[slot][code];
    }

    private bool IsGap(ReadOnlySpan<char> field, ReadOnlySpan<char> content, int column) =>
        uses[column].Role == Role.Date
            ? CellText.IsMissingNumber(content)
            : CellText.IsMissing(content) && !missingCategories.IsCategory(column, content, CellText.IsQuoted(field));

    private void RequireEmpty(ReadOnlySpan<char> field, int column)
    {
        ReadOnlySpan<char> text = CellText.Content(field);
        if (!text.IsEmpty)
            throw context.Fault(TableFaults.InEmptyColumn(text), line, column: Invariant($"{column + 1}"));
    }

    private void CommitColumnsApart()
    {
        foreach (int column in Enumerable.Range(0, uses.Length))
        {
            if (uses[column].IsKeptApart)
                apart[uses[column].ApartSlot].MoveTo(data.ValuesOf(column), field => CodeOf(field, column));
        }
    }

    /// <summary>The code of a field's text in its whole column, or NaN for a gap.</summary>
    private double CodeOf(string field, int column)
    {
        ValueColumn values = data.ValuesOf(column);
        string text = CellText.Unescape(CellText.Content(field));
        if (IsGap(field, text, column))
        {
            values.Meet(CellText.Spelling(field), text);
            return double.NaN;
        }

        return uses[column].Role switch
        {
            Role.Label => values.CodeOfLabel(text, CellText.IsQuoted(field) ? dialect.QuotedNumbers : format),
            Role.Date => data.Dates[column].CodeOf(text),
            _ => values.CodeOfCategory(text, CellText.Spelling(field)),
        };
    }

    private readonly record struct Cell(int Row, int Column);
}
