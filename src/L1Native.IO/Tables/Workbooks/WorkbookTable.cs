namespace L1Native.IO;

/// <summary>
/// Reads a sheet of an Excel workbook. It becomes delimited text, so that titles, margins, gaps and categories follow
/// the same rules as in any other table, and a line in a message is the sheet's row.
/// </summary>
internal static class WorkbookTable
{
    public static ParsedData Read(ReadContext context, InputFile input)
    {
        var book = new Workbook(new Package(context, input.Seekable()));
        Sheet sheet = new SheetChoice(context, book).Choose();
        var survey = new SheetSurvey(book, sheet);

        using var rows = new SheetReader(book, sheet);
        using var text = new SheetText(book, rows, survey);
        return InputFile.Use(context.Name, text, lines => DelimitedTable.ReadSheet(context, lines, survey));
    }
}
