namespace L1Native.IO.Tests;

/// <summary>Codes that look like numbers or dates, and totals and units that look like data.</summary>
public class LookalikeTests
{
    private static readonly ReadOptions Classes = new() { TargetIsClasses = true };

    [Theory]
    [InlineData("1-1.5l|1.5-2l|1-1.5|0.5-1|1/2-1|1.2.3|2.5/3.5|40/50/60|1-2-3kg")]
    [InlineData("1:100|1:1000|9:00-12:00|16:90|2019-20|2019/20|15/2020")]
    [InlineData("Market 1|Decile 3|Junior 2|Novice 1|Mayor 2|Octane 95|Separate 4")]
    public void BandsAndCodesAreCategories(string cells) =>
        Assert.All(cells.Split('|'), cell => Assert.Equal([$"k={cell}"], ReadColumnOf(cell).Schema.FeatureNames));

    [Theory]
    [InlineData("2024-01-31|31.1.24|1/31/2024|31. 1. 2024|2024. 1. 31.|99-12-31|2024-01|1/2024|2024年1月|20240131T10")]
    [InlineData("2024-01-31T09:30:00Z|2024-01-31 09:30|31/01/2024 9:30 pm|2024-01-31+01:00|2024-01-31_0930")]
    [InlineData("9:30|09:30:15|9:30 pm|9:30 a.m.|9:30 Uhr|09:30 31/01/2024|1.12:00:00")]
    [InlineData("Jan 31|31-Jan-24|Wednesday 31st January 2024|Sept. 5|5. Februar 2024|MAR2024")]
    public void DatesAndTimesAreStillRefused(string cells) =>
        Assert.All(cells.Split('|'), cell => Refused(() => ReadColumnOf(cell), "looks like a date"));

    [Fact]
    public void LeadingZerosKeepClassesAndFoldsApart()
    {
        DataSet data = Read(
            "x,fold,y\n1,01,0117\n2,1,117\n3,01,117.0\n4,1,+117\n5,1,007\n",
            Classes with
            {
                Folds = "fold",
            }
        );
        Assert.Equal(["007", "0117", "117"], data.Schema.Labels);
        Assert.Equal([1, 2, 2, 2, 0], data.Target.ToArray());
        Assert.Equal([0, 1, 0, 1, 1], data.Folds!.Value.ToArray());
        Assert.Empty(data.Notes);
    }

    [Theory]
    [InlineData("01", "1")]
    [InlineData("1", "01")]
    public void ALabelStillMatchesIfOneSideHasLostItsZeros(string trained, string given)
    {
        DataSet data = Read($"x,y\n1,{trained}\n2,2\n", new() { TargetIsLabels = true, PositiveLabel = given });
        Assert.Equal([1, 0], data.Target.ToArray());
        Assert.Equal([1], RowsFor(data, $"x,y\n1,{given}\n").Target.ToArray());
    }

    [Fact]
    public void EventsMayBePadded() =>
        Assert.Equal([1, 0], Read("x,e,y\n1,01,1\n2,00,2\n", new() { Events = "e" }).Events!.Value.ToArray());

    [Fact]
    public void OtherClassesThatAreOneNumberGetANote() =>
        Noted(Read("x,y\n1,1.1\n2,1.10\n3,2\n", Classes), "'1.1', '1.10' are the same number");

    [Theory]
    [InlineData(';', 0)]
    [InlineData('\t', 0)]
    [InlineData('|', 0)]
    [InlineData(';', 3000)]
    public void PairsOfCodesAmongWholeNumbersGetANote(char delimiter, int rowsBefore)
    {
        string text =
            "q;size;y\n" + Lines(rowsBefore + 2, row => $"{1 + row % 3};{row},25;{row}") + "1,2;0,5;7\n2,3;1,5;8\n";
        text = text.Replace(';', delimiter);

        string note = Assert.Single(Read(text).Notes);
        Assert.Contains("In 'q', cells such as '1,2'", note);
        Assert.EndsWith("--categorical q", note);
        Assert.Contains("q=2,3", Read(text, new() { Categorical = ["q"] }).Schema.FeatureNames);
        Assert.Empty(Read(text, new() { DecimalMark = ',' }).Notes);
    }

    [Theory]
    [InlineData("Total,4,,6\n", 1)]
    [InlineData(",TOTAL:,,6\n", 1)]
    [InlineData("Sum,4,,6\n,,,\nAverage,2,,3\n", 2)]
    [InlineData("Grand total,4,,6\nSource: the ledger,,,\n", 1)]
    public void ClosingTotalsAreRefusedInAFitAndGetNoPrediction(string foot, int totals)
    {
        const string Table = "id,a,k,y\np,1,u,2\nq,3,v,4\nr,3,v,4\n";
        var imputing = new ReadOptions { Ignore = ["id"], Missing = MissingValues.Impute };
        Assert.Equal(5, Refused(() => Read(Table + foot, imputing), "looks like a total").Line);

        DataSet rows = RowsFor(Read(Table, imputing), Table + foot);
        Assert.Equal(totals, rows.DroppedRows);
        Assert.DoesNotContain(3, SourceRows(rows));
        Noted(rows, "Line 5 looks like a total");
    }

    [Fact]
    public void ATotalsGapsDoNotStopAModelThatCannotImpute()
    {
        const string Table = "a,b,y\n1,1,2\n3,0,4\n";
        Holds(RowsFor(Read(Table), Table + "Total,,6\n"), "1 1; 3 0", 2, 4);
    }

    [Fact]
    public void ACategoryNamedLikeATotalIsData()
    {
        DataSet data = Read("k,y\nPoor,1\nPoor,2\nAverage,3\nAverage,4\n");
        Assert.Equal([0, 1, 2], SourceRows(RowsFor(data, "k,y\nPoor,1\nPoor,2\nAverage,3\n")));
        Holds(RowsFor(Read("a,y\n1,2\n"), "rating,a\nGood,1\nPoor,9\nAverage,4\n"), "1; 9; 4");
    }

    [Fact]
    public void ATotalThatIsNotSureGetsANote()
    {
        string rows = "id,a,y\n" + Lines(8, row => $"r{row},{row % 3},{row}.5");
        var options = new ReadOptions { Ignore = ["id"] };
        Noted(Read(rows + "All,7,32\n", options), "The target in line 10 is the sum of those above it");
        Noted(Read(rows + "Subtotal,7,32\ns,1,2\n", options), "Line 10 is named Subtotal");
        Assert.Empty(Read(rows + "All,7,31\n", options).Notes);
    }

    [Theory]
    [InlineData("a,b,y\n-,-,kg\n1,2,3\n4,5,6\n")]
    [InlineData("k,a,y\n,-,-\nu,2,3\nv,5,6\n")]
    [InlineData("k,y\n,EUR\nu,3\nv,6\n")]
    [InlineData("k,y\n-,[m/s]\nu,3\nv,6\n")]
    public void UnitsBesideGapsAreNoRow(string text)
    {
        DataSet data = Read(text, new() { Missing = MissingValues.Impute });
        DataSet rows = RowsFor(data, text);
        Assert.Equal([3, 6], rows.Target.ToArray());
        Noted(rows, "row of units");
    }

    [Fact]
    public void APredictionFromNothingButGapsGetsANote()
    {
        DataSet data = Read("a,k,y\n1,u,2\n,v,4\n", new() { Missing = MissingValues.Impute });
        Noted(RowsFor(data, "id,a,k\np,1,\nq,,u\nSource: the ledger,,\n"), "In 1 row, from line 4, every column");
    }

    private static DataSet ReadColumnOf(string cell) => Read($"k,y\n\"{cell}\",1\n\"{cell}\",2\n");

    private static DataSet RowsFor(DataSet training, string text) =>
        ModelOf(training).ReadRows(new MemoryStream(Encoding.UTF8.GetBytes(text)), "new.csv");
}
