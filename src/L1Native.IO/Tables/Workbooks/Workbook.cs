using System.Text.RegularExpressions;

namespace L1Native.IO;

/// <summary>A sheet, and the part that holds its cells.</summary>
internal sealed record Sheet(string Name, string Part, bool IsVisible);

/// <summary>What the sheets of an .xlsx workbook share: their list, the texts, the styles and the calendar.</summary>
/// <remarks>
/// The parts are read here because ExcelDataReader hides formulas and tables, and allocates whatever a file asks for.
/// </remarks>
internal sealed partial class Workbook
{
    /// <summary>From the start of Excel's usual calendar to that of the old Macintosh's.</summary>
    private const int DaysTo1904 = 1462;

    /// <summary>
    /// Excel takes 1900 for a leap year, so until this day it is one ahead of OLE Automation's dates.
    /// </summary>
    private const int FalseLeapDay = 60;

    // The days that such a date can hold, from the year 100 to the last of 9999.
    private const double FirstDay = -657_434;
    private const double LastDay = 2_958_465;

    private readonly List<string> sharedTexts = [];
    private readonly List<NumberKind> styles = [];
    private bool countsFrom1904;

    public Workbook(Package package)
    {
        Package = package;
        string main = package.FindMainPart();
        List<Relationship> links = package.RelationshipsOf(main);
        ReadMainPart(main, links);

        string PartOf(string kind) => links.Find(link => link.Kind == kind)?.Part ?? $"xl/{kind}.xml";
        if (package.Has(PartOf("sharedStrings")))
            ReadSharedTexts(PartOf("sharedStrings"));
        if (package.Has(PartOf("styles")))
        {
            using PartReader xml = package.Open(PartOf("styles"));
            styles = CellStyles.Read(xml);
        }
    }

    public Package Package { get; }

    /// <summary>The sheets, in order. One that holds only a chart has no rows, but counts in their numbers.</summary>
    public List<Sheet> Sheets { get; } = [];

    /// <summary>
    /// Whether the writer asks for every formula to be calculated, as those do that cannot calculate.
    /// </summary>
    public bool AwaitsCalculation { get; private set; }

    /// <summary>Stands for a character that XML cannot hold, as _x000D_ does for a carriage return.</summary>
    [GeneratedRegex("_x([0-9A-Fa-f]{4})_")]
    private static partial Regex Escape { get; }

    public static string Unescape(string text) =>
        text.Contains("_x", StringComparison.Ordinal)
            ? Escape.Replace(text, match => $"{(char)Convert.ToUInt16(match.Groups[1].Value, fromBase: 16)}")
            : text;

    public string SharedText(string index) =>
        LineReader.TryParseCount(index.AsSpan().Trim(), out long place) && place < sharedTexts.Count
            ? sharedTexts[(int)place]
            : throw Package.Damaged($"a cell refers to the text {Wording.Quote(index)}, which is not there.");

    /// <summary>A number with all its digits, or the date or the duration that its style makes of it.</summary>
    public string Spell(double number, long style)
    {
        NumberKind kind = style < styles.Count ? styles[(int)style] : NumberKind.Plain;
        double days = countsFrom1904 ? number + DaysTo1904 : number + (number is >= 0 and < FalseLeapDay ? 1 : 0);
        if (kind == NumberKind.Plain || days is not (> FirstDay and <= LastDay))
            return Wording.Number(number);

        return kind == NumberKind.Date
            ? CellText.OfDate(DateTime.FromOADate(days))
            : TimeSpan.FromDays(number).ToString();
    }

    private void ReadMainPart(string part, List<Relationship> links)
    {
        var linkOf = links.DistinctBy(link => link.Id).ToDictionary(link => link.Id);
        using PartReader xml = Package.Open(part);
        if (!xml.NextWithin(PartReader.WholePart) || xml.Name != "workbook")
            throw Package.Damaged("it is another kind of document.");

        while (xml.NextWithin(PartReader.WholePart))
        {
            if (xml.Name == "workbookPr")
                countsFrom1904 |= xml.IsSet("date1904");
            else if (xml.Name == "calcPr")
                AwaitsCalculation = xml.IsSet("fullCalcOnLoad");
            else if (xml.Name == "sheet" && linkOf.GetValueOrDefault(xml.RelationshipId ?? "") is { } link)
                AddSheet(xml, link);
        }
    }

    private void AddSheet(PartReader xml, Relationship link) =>
        Sheets.Add(new Sheet(Unescape(xml["name"] ?? ""), link.Part, IsVisible: xml["state"] is null or "visible"));

    /// <summary>They are held in memory, at two bytes a character. Their stated count is not used.</summary>
    private void ReadSharedTexts(string part)
    {
        Limits.RequireMemory(sizeof(char) * (double)Package.SizeOf(part));
        using PartReader xml = Package.Open(part);
        while (xml.NextWithin(PartReader.WholePart))
        {
            if (xml.Name == "si")
                sharedTexts.Add(Unescape(xml.RichText()));
        }
    }
}
