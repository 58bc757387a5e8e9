using System.Text.RegularExpressions;

namespace L1Native.IO;

/// <summary>
/// Finds the rows of a sheet that sum up others: those that a table declares to be its totals, and those in which
/// most numbers come from formulas that sum up their own columns.
/// </summary>
internal sealed partial class TotalRows
{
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

    public HashSet<int> Found { get; } = [];

    /// <summary>The rows in which only a few formulas sum up their columns. They count as data.</summary>
    public List<int> Doubtful { get; } = [];

    [GeneratedRegex(
        @"\b(SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|COUNT|MIN|MAX|STDEV|VAR)[A-Z.]{0,7}\(",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Statistic { get; }

    /// <summary>A cell such as $C$2, or a stretch of one column such as C2:C61, on the formula's own sheet.</summary>
    [GeneratedRegex(
        @"(?<![\w!:$])\$?(?<column>[A-Z]{1,3})\$?(?<row>[0-9]{1,7})(?<stretch>:\$?\k<column>\$?[0-9]{1,7})?(?![\w:(!])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Reference { get; }

    /// <summary>Judges the reader's current row, and says whether it is a total. Rows must come in order.</summary>
    public bool Add(SheetReader row)
    {
        int sums = row.Cells.Count(SumsUpItsColumn);
        int numbers = sums == 0 ? 0 : row.Cells.Count(cell => cell.HoldsNumber || cell.LacksResult);
        if (declared.Contains(row.Row) || (sums > 0 && 2 * sums > numbers))
            return Found.Add(row.Row);

        if (sums > 0)
            Doubtful.Add(row.Row);
        return false;
    }

    /// <summary>It takes a statistic of a stretch of its column or, like a grand total, draws only on totals.</summary>
    private bool SumsUpItsColumn(SheetCell cell)
    {
        if (cell.Formula is not { } formula || (cell.Type == CellType.Text && !cell.LacksResult))
            return false;

        bool isStatistic = Statistic.IsMatch(formula.Text);
        if (!isStatistic && Found.Count == 0)
            return false;

        string letters = CellRange.LettersOf(formula.Column);
        Match[] own =
        [
            .. Reference
                .Matches(formula.Text)
                .Where(match => match.Groups["column"].ValueSpan.Equals(letters, StringComparison.OrdinalIgnoreCase)),
        ];
        bool IsTotal(Match match) =>
            Found.Contains(int.Parse(match.Groups["row"].ValueSpan, CultureInfo.InvariantCulture));
        return own.Any(match => match.Groups["stretch"].Success) ? isStatistic : own.Length > 0 && own.All(IsTotal);
    }
}
