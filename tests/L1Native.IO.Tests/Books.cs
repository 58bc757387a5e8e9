using System.IO.Compression;

namespace L1Native.IO.Tests;

/// <summary>Writes small workbooks, whose parts have unusual names and so can be found only by relationships.</summary>
internal static class Books
{
    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>One sheet, with rows as <see cref="Rows"/> takes them.</summary>
    public static byte[] Of(string rows) => OfSheets(rows);

    /// <summary>One sheet, from the XML inside it, inside the workbook's part, and inside that of the styles.</summary>
    public static byte[] Of(string sheet, string settings, string styles = "") => Pack([sheet], settings, styles);

    /// <summary>Sheets named S1, S2 and so on.</summary>
    public static byte[] OfSheets(params string[] sheets) => Pack(Array.ConvertAll(sheets, Rows), "", "");

    /// <summary>The XML of rows such as "a|y; 1|=A2+1>2", in which a formula's result follows the &gt;.</summary>
    public static string Rows(string rows)
    {
        static string Row(string row, int above)
        {
            IEnumerable<string> cells = row.Split('|').Select((cell, k) => Cell(cell, $"{(char)('A' + k)}{above + 1}"));
            return $"<row>{string.Concat(cells)}</row>";
        }

        return $"<sheetData>{string.Concat(rows.Split("; ").Select(Row))}</sheetData>";
    }

    public static byte[] Renamed(byte[] book, Func<string, string> rename)
    {
        using var zip = new ZipArchive(new MemoryStream(book));
        return Zip(zip.Entries.Select(entry => (rename(entry.FullName), new StreamReader(entry.Open()).ReadToEnd())));
    }

    private static string Cell(string cell, string place)
    {
        if (cell.Split('>') is [['=', .. string formula], string result])
            return $"<c r='{place}'><f>{formula}</f><v>{result}</v></c>";
        return double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? $"<c r='{place}'><v>{cell}</v></c>"
            : $"<c r='{place}' t='inlineStr'><is><t>{cell}</t></is></c>";
    }

    private static byte[] Pack(string[] sheets, string settings, string styles)
    {
        static string Link(string id, string kind, string part) =>
            $"<Relationship Id='{id}' Type='{Links}/{kind}' Target='{part}'/>";

        int[] numbers = [.. Enumerable.Range(1, sheets.Length)];
        string list = string.Concat(numbers.Select(k => $"<sheet name='S{k}' r:id='{k}'/>"));
        string links = string.Concat(numbers.Select(k => Link($"{k}", "worksheet", $"../my%20cells/{k}.xml")));
        return Zip([
            ("_rels/.rels", $"<Relationships>{Link("0", "officeDocument", "/main/book.xml")}</Relationships>"),
            ("main/book.xml", $"<workbook xmlns:r='{Links}'>{settings}<sheets>{list}</sheets></workbook>"),
            ("main/_rels/book.xml.rels", $"<Relationships>{links}{Link("0", "styles", "looks.xml")}</Relationships>"),
            ("main/looks.xml", $"<styleSheet>{styles}</styleSheet>"),
            .. numbers.Select(k => ($"my cells/{k}.xml", $"<worksheet>{sheets[k - 1]}</worksheet>")),
        ]);
    }

    private static byte[] Zip(IEnumerable<(string Name, string Text)> parts)
    {
        var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in parts)
            {
                using var part = new StreamWriter(zip.CreateEntry(name).Open());
                part.Write(text);
            }
        }

        return file.ToArray();
    }
}
