using System.Text;
using ExcelDataReader;

namespace L1Native.IO;

/// <summary>
/// Spells out the current sheet of a workbook as comma-separated UTF-8, with a line for each of its rows.
/// </summary>
internal sealed class SheetText(IExcelDataReader sheet, long fileBytes) : ForwardStream
{
    public const char Delimiter = ',';

    private readonly StringBuilder line = new();

    /// <summary>It starts with a byte-order mark, so that no option can change the encoding.</summary>
    private ReadOnlyMemory<byte> unread = Encoding.UTF8.GetPreamble();

    // Empty rows are held back until a filled one follows, because formatting often runs on below a table.
    private int heldEmptyRows;
    private byte[]? heldLine;
    private bool hasStarted;
    private long bytesGiven;

    public static InvalidDataException ExpandsTooFar() =>
        new(Invariant($"the workbook expands more than {Limits.BombRatio} times. If that is meant, save it as CSV."));

    public override int Read(Span<byte> buffer)
    {
        if (unread.IsEmpty)
            unread = NextLine();

        int count = Math.Min(buffer.Length, unread.Length);
        unread.Span[..count].CopyTo(buffer);
        unread = unread[count..];
        return count;
    }

    /// <summary>Empty at the end of the sheet.</summary>
    private byte[] NextLine()
    {
        while (heldLine is null && Workbook.Decode(sheet.Read))
        {
            heldLine = Workbook.Decode(SpellRow);
            heldEmptyRows += heldLine is null ? 1 : 0;
            CountBytes(heldLine?.Length ?? sheet.FieldCount + 1);
        }

        if (heldLine is not { } filled)
            return [];

        if (heldEmptyRows > 0)
        {
            // The margin above the table is blank lines, which are never rows.
            heldEmptyRows--;
            return hasStarted ? "\"\"\n"u8.ToArray() : "\n"u8.ToArray();
        }

        hasStarted = true;
        heldLine = null;
        return filled;
    }

    /// <summary>Shared texts and far corners let a small file stand for a vast table.</summary>
    private void CountBytes(int count)
    {
        bytesGiven += count;
        if (Limits.IsBomb(bytesGiven, fileBytes))
            throw ExpandsTooFar();
    }

    /// <summary>Null for a row without values.</summary>
    private byte[]? SpellRow()
    {
        line.Clear();
        for (int column = 0; column < sheet.FieldCount && line.Length <= Limits.LineLength; column++)
            line.Append(SpellCell(column)).Append(Delimiter);

        if (line.Length == sheet.FieldCount)
            return null;
        line[^1] = '\n';
        return Encoding.UTF8.GetBytes(line.ToString());
    }

    private string SpellCell(int column) =>
        sheet.GetValue(column) switch
        {
            double number => Wording.Number(number),
            bool truth => truth ? "true" : "false",
            DateTime date => CellText.OfDate(date),
            string text => SpellText(text),
            null => SpellError(sheet.GetCellError(column)),
            object other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>Only #N/A is a missing value. Any other error is a text, which is refused among numbers.</summary>
    private static string SpellError(CellError? error) =>
        error switch
        {
            null => "",
            CellError.NA => "#N/A",
            _ => $"\"#{error}!\"",
        };

    /// <summary>A spelling of a missing value gets no quotes, which would make it a category.</summary>
    private static string SpellText(string text)
    {
        string trimmed = CellText.Trim(text).ToString();
        if (CellText.IsMissing(trimmed))
            return trimmed;
        return $"\"{trimmed.ReplaceLineEndings(" ").Replace("\"", "\"\"")}\"";
    }
}
