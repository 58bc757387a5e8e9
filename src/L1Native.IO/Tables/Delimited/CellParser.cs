using System.Runtime.InteropServices;
using nietras.SeparatedValues;

namespace L1Native.IO;

/// <summary>
/// Parses the cells of one chunk's rows. It lists gaps and stray texts, so that one message can name all.
/// </summary>
internal sealed class CellParser(TableData data, NumberFormat format, int width)
{
    private readonly ReadContext context = data.Context;
    private readonly ColumnUse[] uses = data.Uses;
    private readonly bool hasUnreadFeatures = data.Plan.Features.Contains(TablePlan.None);
    private readonly MissingCategories missingCategories = new(data);

    // The chunk's values: its numeric features row by row, and each other column apart.
    private readonly List<double> numbers = [];
    private readonly LocalColumn[] apart = [.. data.Apart.Select(_ => new LocalColumn())];

    // Their rows are numbered within the chunk.
    private readonly List<Cell> gaps = [];
    private readonly Dictionary<int, StrayCell> strays = [];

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

    private void ParseOther(ReadOnlySpan<char> field, int column, Span<double> features)
    {
        ColumnUse use = uses[column];
        switch (use.Role)
        {
            case Role.Number:
                apart[use.ApartSlot].Add(ParseNumber(field, column));
                break;
            case Role.Category or Role.Label:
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
        if (format.TryParsePlain(field, out double value) && Math.Abs(value) <= context.Largest)
            return value;

        ReadOnlySpan<char> text = CellText.Content(field);
        bool isNumber = format.TryParse(text, out value);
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
        TableFaults.NotANumber(data, format, CellText.Unescape(text), rows, column);

    /// <summary>Adds a text, or else a gap.</summary>
    private bool TryAddText(ReadOnlySpan<char> field, int column)
    {
        LocalColumn values = apart[uses[column].ApartSlot];
        ReadOnlySpan<char> text = CellText.Content(field);
        if (CellText.IsMissing(text) && !missingCategories.IsCategory(column, text, CellText.IsQuoted(field)))
        {
            values.Add(double.NaN);
            return false;
        }

        if (text[0] == CellText.StrayQuote && !text[1..].Contains(CellText.StrayQuote))
            throw context.Fault("a quote opens the field, and is not closed.", line, data.NameOf(column));
        values.Add(text);
        return true;
    }

    private void RequireEmpty(ReadOnlySpan<char> field, int column)
    {
        ReadOnlySpan<char> text = CellText.Content(field);
        if (!text.IsEmpty)
            throw context.Fault(TableFaults.InEmptyColumn(text), line, column: Invariant($"{column + 1}"));
    }

    private void CommitColumnsApart()
    {
        foreach (ColumnUse use in uses)
        {
            if (!use.IsKeptApart)
                continue;

            ValueColumn values = data.Apart[use.ApartSlot];
            int CodeOfLabel(string content) => values.CodeOfLabel(format.Label(CellText.Unescape(content)));
            int CodeOfCategory(string content) => values.CodeOf(CellText.Category(CellText.Unescape(content)));
            apart[use.ApartSlot].MoveTo(values, use.Role == Role.Label ? CodeOfLabel : CodeOfCategory);
        }
    }

    private readonly record struct Cell(int Row, int Column);
}
