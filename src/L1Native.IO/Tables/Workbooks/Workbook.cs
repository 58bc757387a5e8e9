using System.IO.Compression;
using ExcelDataReader;

namespace L1Native.IO;

/// <summary>
/// Reads a sheet of an Excel workbook. It becomes delimited text, so that titles, margins, gaps and categories follow
/// the same rules as in any other table, and a line in a message is the sheet's row.
/// </summary>
internal static class Workbook
{
    /// <summary>A sheet with fewer rows is a cover, or is empty.</summary>
    private const int FewestRowsOfData = 2;

    /// <summary>The shared texts are held in memory, at two bytes a character.</summary>
    private const string SharedTexts = "xl/sharedStrings.xml";

    public static bool IsIn(Stream zip) => Entries(zip).Any(entry => entry.FullName == "xl/workbook.xml");

    public static ParsedData Read(ReadContext context, InputFile input)
    {
        Stream file = input.Seekable();
        RequireModestSize(file);

        // ExcelDataReader asks for Windows-1252, which .NET has only through this provider.
        System.Text.Encoding.RegisterProvider(System.Text.CodePagesEncodingProvider.Instance);
        var configuration = new ExcelReaderConfiguration { LeaveOpen = true };
        using IExcelDataReader book = Decode(() => ExcelReaderFactory.CreateOpenXmlReader(file, configuration));

        int sheet = Choose(context, Decode(() => ListSheets(book)));
        using var text = new SheetText(Decode(() => MoveTo(book, sheet)), file.Length);
        return InputFile.Use(context.Name, text, lines => DelimitedTable.ReadSheet(context, lines));
    }

    /// <summary>Gives one message for the many ways in which the decoder reports damage.</summary>
    public static T Decode<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InvalidDataException(
                "it is damaged or truncated, or is not an .xlsx workbook: " + error.Message,
                error
            );
        }
    }

    /// <summary>A damaged archive has none here, and is left to the reader that will refuse it.</summary>
    private static ZipArchiveEntry[] Entries(Stream zip)
    {
        try
        {
            using var archive = new ZipArchive(zip, ZipArchiveMode.Read, leaveOpen: true);
            return [.. archive.Entries];
        }
        catch (Exception error)
            when (error is InvalidDataException or ArgumentException or NotSupportedException or OverflowException)
        {
            return [];
        }
        finally
        {
            zip.Position = 0;
        }
    }

    /// <summary>
    /// The sizes that the archive states can be trusted, because no entry is unpacked beyond its own.
    /// </summary>
    private static void RequireModestSize(Stream file)
    {
        ZipArchiveEntry[] entries = Entries(file);
        double expandedBytes = entries.Sum(entry => (double)(ulong)entry.Length);
        if (Limits.IsBomb((long)expandedBytes, file.Length))
            throw SheetText.ExpandsTooFar();
        Limits.RequireMemory(
            entries.Where(entry => entry.FullName == SharedTexts).Sum(entry => sizeof(char) * (double)entry.Length)
        );
    }

    private static List<Sheet> ListSheets(IExcelDataReader book)
    {
        var sheets = new List<Sheet>();
        for (int place = 0; place < book.ResultsCount; place++)
        {
            bool hasData = book.RowCount >= FewestRowsOfData && book.FieldCount > 0 && book.VisibleState == "visible";
            sheets.Add(new Sheet(book.Name, hasData));
            book.NextResult();
        }

        return sheets;
    }

    private static IExcelDataReader MoveTo(IExcelDataReader book, int sheet)
    {
        book.Reset();
        for (int place = 0; place < sheet; place++)
            book.NextResult();
        return book;
    }

    private static int Choose(ReadContext context, List<Sheet> sheets)
    {
        if (sheets.Count == 0)
            throw context.Fault("the workbook has no sheets.");

        List<string> names = sheets.ConvertAll(sheet => sheet.Name);
        if (context.Options.Sheet is { } asked)
        {
            int named = new NameIndex(names).Find(asked);
            if (named >= 0)
                return named;
            if (LineReader.TryParseCount(asked, out long number) && number >= 1 && number <= names.Count)
                return (int)number - 1;
            throw context.Fault(
                $"--sheet {Wording.Quote(asked)} matches no sheet. The sheets are {Wording.List(names)}."
            );
        }

        int first = Math.Max(0, sheets.FindIndex(sheet => sheet.HasData));
        string[] others = [.. sheets.Skip(first + 1).Where(sheet => sheet.HasData).Select(sheet => sheet.Name)];
        if (others.Length > 0)
            context.Note(
                $"The sheet {Wording.Quote(names[first])} was read. To read {Wording.List(others)}, use --sheet."
            );
        return first;
    }

    private sealed record Sheet(string Name, bool HasData);
}
