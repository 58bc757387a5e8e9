using System.Text.RegularExpressions;

namespace L1Native.IO;

/// <summary>Recognises the rows of a sheet that sum up the others.</summary>
internal sealed partial class TotalRows
{
    /// <summary>The rows that the sheet's tables declare to be their totals.</summary>
    private readonly HashSet<int> declared = [];

    public TotalRows(Package package, Sheet sheet)
    {
        IEnumerable<string> tables = package
            .RelationshipsOf(sheet.Part)
            .Where(link => link.Kind == "table" && package.Has(link.Part))
            .Select(link => link.Part);
        foreach (string table in tables.Distinct(StringComparer.OrdinalIgnoreCase))
        {
            using PartReader xml = package.Open(table);
            if (xml.NextWithin(PartReader.WholePart) && xml.Count("totalsRowCount") > 0)
                declared.Add(CellRange.Parse(xml["ref"]).LastRow);
        }
    }

    /// <summary>A statistic of a stretch of one column and nothing more, as in SUBTOTAL(9,C2:C61).</summary>
    [GeneratedRegex(
        @"^=?(ROUND\()?(_xlfn\.)?(SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|COUNTA?|MIN|MAX|(STDEV|VAR)\.?[PS]?)"
            + @"\((\d{1,3}, ?){0,2}\$?(?<column>[A-Z]{1,3})\$?\d{1,7}:\$?\k<column>\$?\d{1,7}\)(, ?\d\))?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Statistic { get; }

    /// <summary>Without a table, such a row has a statistic of a cell's own column, and no typed number.</summary>
    public bool Include(SheetReader row) =>
        declared.Contains(row.Row)
        || (
            !row.Cells.Exists(cell => cell is { HoldsNumber: true, Formula: null }) && row.Cells.Exists(SumsUpItsColumn)
        );

    private static bool SumsUpItsColumn(SheetCell cell) =>
        cell.Formula is not null
        && Statistic.Match(cell.Formula) is { Success: true } match
        && string.Equals(
            match.Groups["column"].Value,
            CellRange.LettersOf(cell.Column),
            StringComparison.OrdinalIgnoreCase
        );
}
