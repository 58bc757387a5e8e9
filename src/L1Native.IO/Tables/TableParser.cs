using System.Runtime.InteropServices;
using nietras.SeparatedValues;

namespace L1Native.IO;

/// <summary>Parses the rows of data in a chunk of a table.</summary>
internal sealed class TableParser(TableData data, Records records, NumberFormat format, OddRows oddRows) : IChunkParser
{
    private readonly ReadContext context = data.Context;
    private readonly ColumnUse[] uses = data.Uses;
    private readonly int required = Array.FindLastIndex(data.Uses, use => use.Role != Role.Empty) + 1;
    private readonly LocalColumn[] apart = [.. data.Apart.Select(_ => new LocalColumn())];
    private readonly List<double> numbers = [];
    private readonly List<long> lines = [],
        comments = [],
        totals = [];
    private readonly List<int> incomplete = [];
    private long line;
    private int firstRow;

    public void Parse(TextChunk chunk)
    {
        using SepReader reader = records.Open(chunk.Buffer, chunk.Length);
        for (long next = chunk.FirstLine; reader.MoveNext(); )
        {
            SepReader.Row row = reader.Current;
            (line, next) = (next, next + 1 + LineReader.CountEnds(row.Span));
            ReadOnlySpan<char> first = row[0].Span;
            if (first is not [>= '+' and <= '9', ..] && IsSkipped(row, first))
                continue;
            if (row.ColCount != required)
                CheckWidth(row);
            ParseRow(row);
            lines.Add(line);
        }
    }

    public void Commit()
    {
        firstRow = data.Rows;
        foreach (int row in incomplete)
            data.IncompleteRows.Add(data.Rows + row);
        foreach (long rowLine in lines)
            data.Lines!.Add(data.AddRow(), rowLine);
        if (data.Direct is null)
            data.Numbers.Add(CollectionsMarshal.AsSpan(numbers));
        else if (data.Rows > data.Direct.Capacity)
            throw context.Fault("the file changed while it was read.");
        foreach (ColumnUse use in apart.Length == 0 ? [] : uses)
        {
            if (use.Role < Role.Number)
                continue;
            apart[use.Slot]
                .MoveTo(data.Apart[use.Slot], text =>
                    use.Role == Role.Label
                        ? format.Label(CellText.Unescape(text))
                        : CellText.Category(CellText.Unescape(text))
                );
        }

        oddRows.Add(comments, totals);
    }

    public void Store()
    {
        data.Direct?.SetRows(firstRow, CollectionsMarshal.AsSpan(numbers));
        numbers.Clear();
        lines.Clear();
        comments.Clear();
        totals.Clear();
        incomplete.Clear();
    }

    private static int UsedCells(SepReader.Row row)
    {
        int used = row.ColCount;
        while (used > 0 && CellText.Content(row[used - 1].Span).IsEmpty)
            used--;
        return used;
    }

    private bool IsSkipped(SepReader.Row row, ReadOnlySpan<char> first)
    {
        ReadOnlySpan<char> content = CellText.Content(first);
        if (content.IsEmpty)
            return UsedCells(row) == 0;
        if (OddRows.IsTotal(content))
            totals.Add(line);
        if (content is ['`', '`', '`'] && row.ColCount == 1)
            return true;
        if (!records.IsComment(first, row.ColCount >= required && UsedCells(row) <= required))
            return false;
        comments.Add(line);
        return true;
    }

    private void CheckWidth(SepReader.Row row)
    {
        if (row.ColCount > required && UsedCells(row) <= required)
            return;
        int count = row.ColCount < required ? row.ColCount : UsedCells(row);
        string hint =
            row.Span.Contains(CellText.StrayQuote) ? " A quote is out of place, or not closed."
            : count > required ? " A text or a number that holds the delimiter must be in quotes."
            : "";
        throw context.Fault(
            Invariant(
                $"expected {required} entries, as the {(data.Plan.Columns.HasHeader ? "header has" : "first rows have")}, but found {count}.{hint}"
            ),
            line
        );
    }

    private void ParseRow(SepReader.Row row)
    {
        int start = numbers.Count;
        CollectionsMarshal.SetCount(numbers, start + data.NumberCount);
        Span<double> features = CollectionsMarshal.AsSpan(numbers)[start..];
        ReadOnlySpan<char> text = row.Span;
        for (int j = 0, end = -1; j < required; j++)
        {
            int length = row[j].Span.Length;
            end += length + 1;
            if (uses[j].Role != Role.Feature)
                ParseApart(text[(end - length)..end], j);
            else
                features[uses[j].Slot] = ShortDecimal.TryParse(text[..end], length, format.Mark, out double value)
                    ? value
                    : ParseNumber(text[(end - length)..end], j);
        }
    }

    private void ParseApart(ReadOnlySpan<char> field, int column)
    {
        if (uses[column].Role == Role.Number)
            apart[uses[column].Slot].Add(ParseNumber(field, column));
        else if (uses[column].Role != Role.Skip)
            ParseText(CellText.Content(field), column);
    }

    private void ParseText(ReadOnlySpan<char> text, int column)
    {
        (Role role, int slot) = uses[column];
        if (role == Role.Empty)
        {
            if (!text.IsEmpty)
                throw context.Fault(
                    $"{Wording.Quote(text)} is in a column that has no name, and is empty in the first rows.",
                    line,
                    Invariant($"{column + 1}")
                );
        }
        else if (CellText.IsMissing(text))
        {
            apart[slot].Add(Checked(double.NaN, column));
        }
        else
        {
            if (text[0] == CellText.StrayQuote && !text[1..].Contains(CellText.StrayQuote))
                throw Fault("a quote opens the field, and is not closed.", column);
            apart[slot].Add(text);
        }
    }

    private double ParseNumber(ReadOnlySpan<char> field, int column)
    {
        if (format.TryParsePlain(field, out double value) && Math.Abs(value) <= context.Largest)
            return value;
        ReadOnlySpan<char> text = CellText.Content(field);
        if (format.TryParse(text, out value))
            return Checked(value, column);
        return CellText.IsMissingNumber(text)
            ? Checked(double.NaN, column)
            : throw Fault(WhyNoNumber(CellText.Unescape(text), column), column);
    }

    private double Checked(double value, int column)
    {
        if (!context.Accepts(value) && !(uses[column].Role == Role.Number && double.IsFinite(value)))
            throw Fault(context.WhyUnusable(value) + data.AdviceIfEmpty(column), column);
        if (double.IsNaN(value) && (incomplete.Count == 0 || incomplete[^1] != lines.Count))
            incomplete.Add(lines.Count);
        return value;
    }

    private string WhyNoNumber(string text, int column)
    {
        string name = data.Plan.Columns.Names[column],
            cell = Wording.Quote(text);
        if (NumberFormat.IsNumberInAnyFormat(text))
        {
            return format.IsCertain
                ? $"{cell} is not a number with the decimal mark '{format.Mark}', which the other cells or --decimal set."
                : $"it is not clear whether the '{format.OtherMark}' in {cell} marks decimals or thousands. Give the decimal mark with --decimal.";
        }

        return $"{cell} is not a number. "
            + (
                text.Equals(name, StringComparison.OrdinalIgnoreCase) ? "The header is repeated here: delete the line."
                : !context.IsTraining ? "Correct the cell."
                : column == data.Plan.Target && data.Plan.Columns.Kinds[column] == CellKind.Text
                    ? "This column is the target. Choose another with --target, or use --loss logistic for two labels."
                : uses[column].Role == Role.Number ? "Correct the cell, or delete the row if it holds units or remarks."
                : $"Correct the cell, or delete the row if it holds units or remarks. For the whole column, use {Wording.Option("--categorical", name)} or {Wording.Option("--ignore", name)}."
            );
    }

    private DataFileException Fault(string cause, int column) =>
        context.Fault(
            cause + (totals.Contains(line) ? " If this row sums up the others, delete it." : ""),
            line,
            data.Plan.Columns.Names[column]
        );
}
