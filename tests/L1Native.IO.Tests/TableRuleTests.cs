namespace L1Native.IO.Tests;

/// <summary>The rules by which a table's layout and categories are guessed, each on its own.</summary>
public class TableRuleTests
{
    private readonly ReadContext context = new("a.csv", new ReadOptions(), Purpose.Training);

    [Theory]
    [InlineData("5\" pipe,1\n", "5* pipe,1\n")]
    [InlineData("\"a,\"\"b\"\"\" ,1\n", "\"a,\"\"b\"\"\" ,1\n")]
    [InlineData("\"a\"b,1\n", "*a*b,1\n")]
    [InlineData("# a,\"b\"\n", "# a,*b*\n")]
    public void OnlyStrayQuotesAreMasked(string text, string expected)
    {
        char[] characters = text.ToCharArray();
        new Records(',').Scan(characters, isLast: true);
        Assert.Equal(expected, new string(characters).Replace(CellText.StrayQuote, '*'));
    }

    [Fact]
    public void ARecordWithAnOpenQuoteWaitsForMoreText() =>
        Assert.Equal("1,2\n".Length, new Records(',').Scan("1,2\n3,\"a\nb".ToCharArray(), isLast: false));

    [Fact]
    public void RowsOfOneWidthScoreAboveRaggedOnes()
    {
        var commas = new Records(',');
        double even = DelimiterScore.Of(Rows("1,2", "3,4", "5,6"), width: 2, commas);
        double ragged = DelimiterScore.Of(Rows("1,2", "3", "5,6"), width: 2, commas);
        double underMisfitHeader = DelimiterScore.Of(Rows("a;b", "3,4", "5,6"), width: 2, commas);

        Assert.True(even > ragged);
        Assert.True(ragged > underMisfitHeader);
    }

    [Theory]
    [InlineData(';', "1,5 2,5 3.5", ',', true, 0)]
    [InlineData(';', "1.5 1,234", '.', true, 1)]
    [InlineData(';', "1,234", ',', false, 1)]
    [InlineData(',', "1.234", '.', true, 0)]
    [InlineData('\t', "1.234", '.', false, 0)]
    public void CellsDecideTheDecimalMarkBeforeTheDelimiter(
        char delimiter,
        string cells,
        char mark,
        bool isCertain,
        int notes
    )
    {
        NumberFormat format = new DecimalMarkSniffer(context, delimiter, isOneColumn: false).Sniff(cells.Split(' '));
        Assert.Equal(new NumberFormat(mark, isCertain), format);
        Assert.Equal(notes, context.Notes.Count);
    }

    [Fact]
    public void AColumnIsOfNumbersUnlessMostValuesAreText()
    {
        var profile = new ColumnProfile(Rows("1,a,NA,", "x,b,,", "NA,3,,"), width: 4);
        Assert.Equal([CellKind.Number, CellKind.Text, CellKind.Missing, CellKind.Empty], profile.Kinds);
    }

    [Theory]
    [InlineData("0,1", true)]
    [InlineData("1,2", false)]
    [InlineData("1,2,3", true)]
    [InlineData("700,550,400", true)]
    [InlineData("400,700,550", false)]
    [InlineData("2,3,5,7,11,13,17", false)]
    [InlineData("2,3,5,7,11,13,17,19", true)]
    public void NumbersInOrderMayBeNames(string row, bool expected) =>
        Assert.Equal(expected, NumberedHeader.HasNumbersLikeNames(Rows(row)[0]));

    [Theory]
    [InlineData("red|green|red|blue|red", null)]
    [InlineData("36 months|60 months|36 months", null)]
    [InlineData("1|2|x", "'x' is not a number, as most")]
    [InlineData("2024-01-31|Jan 5|soon", "'2024-01-31' looks like a date")]
    [InlineData("$5|(7)|free", "'$5' is a number with a unit")]
    [InlineData("1m|2m|3m|4m|5m|6m|7m|8m|9m", "'1m' is a number with a unit")]
    [InlineData("a|b|c|d|e", "'a' looks like an identifier")]
    public void TheFirstRuleAgainstCategoriesGivesTheCause(string cells, string? cause)
    {
        string[] texts = cells.Split('|');
        var column = new ValueColumn(context, "c", isText: true, lines: null);
        column.Add(texts.Select(text => (double)column.CodeOfCategory(text, text)).ToList());

        CategoryMisfit? misfit = new CategoryRules(column, new RowFilter(texts.Length), context.Purpose).FindMisfit();

        if (cause is null)
            Assert.Null(misfit);
        else
            Assert.StartsWith(cause, misfit?.Cause);
    }

    private static List<SampleRow> Rows(params string[] lines) =>
        [.. lines.Select(line => new SampleRow(line.Split(',')))];
}
