namespace L1Native.IO;

/// <summary>The types of a cell's value. A date is a number with a style, unless the workbook is strict.</summary>
internal enum CellType : byte
{
    Number,
    Text,
    Truth,
    Error,
    Date,
}

/// <summary>A formula, which several cells may share.</summary>
/// <param name="Text">Its text.</param>
/// <param name="Column">The column of the cell that it was written for.</param>
/// <param name="Width">How many columns its results fill. That is 1, unless it gives an array.</param>
internal sealed record Formula(string Text, int Column, int Width);

/// <summary>A cell of a sheet, as its file states it.</summary>
/// <param name="Column">Its column, from 0.</param>
/// <param name="Type">The type of its value.</param>
/// <param name="Style">The place of its style.</param>
/// <param name="Value">Its value, or the saved result of its formula. Null if there is neither.</param>
/// <param name="Formula">Its formula, or null.</param>
internal sealed record SheetCell(int Column, CellType Type, long Style, string? Value, Formula? Formula)
{
    public bool HasValue => !CellText.Trim(Value).IsEmpty;

    public bool IsFilled => HasValue || Formula is not null;

    public bool HoldsNumber => Type == CellType.Number && HasValue;

    /// <summary>An empty text is a result like any other.</summary>
    public bool LacksResult => Formula is not null && (Type == CellType.Text ? Value is null : !HasValue);

    /// <summary>The value as a field of CSV. Texts are in quotes, and nothing else is.</summary>
    public string Spell(Workbook book)
    {
        if (!HasValue)
            return "";

        return Type switch
        {
            CellType.Number when NumberFormat.Plain.TryParse(CellText.Trim(Value), out double number) => book.Spell(
                number,
                Style
            ),
            CellType.Date => SpellIsoTime(Value!) ?? SpellText(Value!),
            CellType.Truth => Value is "1" or "true" ? "true" : "false",
            _ => SpellText(Value!),
        };
    }

    /// <summary>A date, a time or a duration in the form of ISO 8601. Null if it is none.</summary>
    private static string? SpellIsoTime(string text)
    {
        const DateTimeStyles Styles = DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;
        try
        {
            return text.Contains('P')
                ? System.Xml.XmlConvert.ToTimeSpan(text).ToString()
                : CellText.OfDate(DateTime.Parse(text, CultureInfo.InvariantCulture, Styles));
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            return null;
        }
    }

    /// <summary>
    /// A spelling of a missing value, such as the error #N/A, gets no quotes, which would make it a category. Any
    /// other error is a text, which is refused among numbers.
    /// </summary>
    private static string SpellText(string text)
    {
        string oneLine = text.ReplaceLineEndings($"{CellText.BreakInCell}");
        return CellText.IsMissing(CellText.Trim(oneLine)) ? oneLine : $"\"{oneLine.Replace("\"", "\"\"")}\"";
    }
}
