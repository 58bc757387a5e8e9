namespace L1Native.IO;

/// <summary>Says why a row or a cell of a table cannot be read, and what to do about it.</summary>
internal static class TableFaults
{
    public static string WrongWidth(TableData data, ReadOnlySpan<char> record, int expected, int found)
    {
        string model = data.Plan.Columns.HasHeader ? "header has" : "first rows have";
        string cause = Invariant($"expected {expected} entries, as the {model}, but found {found}.");
        if (record.Contains(CellText.StrayQuote))
            return cause + " A quote is out of place, or not closed.";
        if (found > expected)
            return cause + " A text or a number that holds the delimiter must be in quotes.";
        return cause;
    }

    public static string InEmptyColumn(ReadOnlySpan<char> text) =>
        $"{Wording.Quote(text)} is in a column that has no name, and is empty in the first rows.";

    public static StrayCell NotANumber(TableData data, NumberFormat format, string text, int row, int column)
    {
        string cell = Wording.Quote(text);
        if (!NumberFormat.IsNumberInAnyFormat(text))
            return new StrayCell(row, $"{cell} is not a number.", AdviceOnText(data, text, column));

        string cause = format.IsCertain
            ? $"{cell} is not a number with the decimal mark '{format.Mark}', "
                + "which the other cells, the model or --decimal set."
            : $"it is not clear whether the '{format.OtherMark}' in {cell} marks decimals or thousands. "
                + "Give the decimal mark with --decimal.";
        return new StrayCell(row, cause, Advice: "");
    }

    private static string AdviceOnText(TableData data, string text, int column)
    {
        const string CorrectOrDelete = "Correct the cell, or delete the row if it holds units or remarks.";

        string name = data.NameOf(column);
        if (text.Equals(name, StringComparison.OrdinalIgnoreCase))
            return "The header is repeated here: delete the line.";
        if (!data.Context.IsTraining)
            return "Correct the cell.";
        if (column == data.Plan.Target && data.Plan.Columns.Kinds[column] == CellKind.Text)
            return "This column is the target. Choose another with --target, "
                + "or use --loss logistic or multinomial for labels.";
        if (data.Uses[column].Role == Role.Number)
            return CorrectOrDelete;
        if (data.Plan.NamedInFormula.Contains(column))
        {
            string spelt = FormulaTokens.Spell(name);
            return DateText.Read(text) is null
                ? $"{CorrectOrDelete} For categories, write category({spelt}) in the formula."
                : $"A date is a number as days({spelt}), which may stand inside another function.";
        }

        string reference = data.Plan.Columns.Reference(column);
        string code = Wording.Option("--categorical", reference);
        string ignore = Wording.Option("--ignore", reference);
        return $"{CorrectOrDelete} For the whole column, use {code} or {ignore}.";
    }
}
