using System.Text;

namespace L1Native.IO;

/// <summary>Spells out a sheet as comma-separated UTF-8, with a line for each of its rows.</summary>
internal sealed class SheetText(Workbook book, SheetReader rows, SheetSurvey survey) : ForwardStream
{
    public const char Delimiter = ',';

    /// <summary>Stands for a formula's result until the survey knows whether its column is read.</summary>
    private const string Uncalculated = "#N/A";

    private readonly MergedCells? merges = survey.Merges.Count > 0 ? new(survey) : null;
    private readonly string[] fields = new string[survey.Width];
    private readonly StringBuilder text = new();

    /// <summary>It starts with a byte-order mark, so that no option can change the encoding.</summary>
    private ReadOnlyMemory<byte> unread = Encoding.UTF8.GetPreamble();

    private int lastRow;
    private long bytesGiven;

    public override int Read(Span<byte> buffer)
    {
        while (unread.IsEmpty && rows.Next())
        {
            // A merged block may start in a row that is left out.
            SpellFields();
            if (!survey.LeavesOut(rows.Row))
                unread = SpellUpToRow();
        }

        int count = Math.Min(buffer.Length, unread.Length);
        unread.Span[..count].CopyTo(buffer);
        unread = unread[count..];
        return count;
    }

    /// <summary>The lines of the empty rows before the current one, and then its own.</summary>
    private byte[] SpellUpToRow()
    {
        // The margin above the table is blank lines, which are never rows.
        int emptyRows = rows.Row - lastRow - 1;
        text.Clear().Insert(0, lastRow == 0 ? "\n" : "\"\"\n", emptyRows);
        lastRow = rows.Row;

        CountBytes((long)emptyRows * fields.Length);
        foreach (string field in fields)
        {
            CountBytes(field.Length);
            text.Append(field).Append(Delimiter);
        }

        text[^1] = '\n';
        return Encoding.UTF8.GetBytes(text.ToString());
    }

    /// <summary>A row of totals may have cells beyond the table's width.</summary>
    private void SpellFields()
    {
        CountBytes(fields.Length);
        Array.Fill(fields, "");
        foreach (SheetCell cell in rows.Cells)
        {
            if (cell.Column < fields.Length)
                fields[cell.Column] = survey.Uncalculated.Include(cell) ? Uncalculated : cell.Spell(book);
        }

        merges?.Fill(rows, fields);
    }

    /// <summary>Shared texts, merged blocks and far corners let a small file stand for a vast table.</summary>
    private void CountBytes(long count)
    {
        bytesGiven += count;
        book.Package.RequireModestSize(bytesGiven);
    }
}
