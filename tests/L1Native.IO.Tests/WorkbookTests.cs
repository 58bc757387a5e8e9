using static L1Native.IO.Tests.Books;

namespace L1Native.IO.Tests;

/// <summary>
/// A sheet is read as a spreadsheet program shows it. scripts/fixtures/write-tables.py writes the files.
/// </summary>
public class WorkbookTests
{
    private const string AwaitsCalculation = "<calcPr fullCalcOnLoad='1'/>";

    [Fact]
    public void ASheetIsChosenByNameOrNumber()
    {
        string path = Fixture("margins.xlsx");
        Noted(DataReader.Read(path), "The sheet 'Data' was read. To read 'Mixed', use --sheet.");
        Assert.Equal(5, DataReader.Read(path, new() { Sheet = "2" }).SourceLine(0));
        Refused(() => DataReader.Read(path, new() { Sheet = "Sales" }), "'Cover', 'Data', 'Mixed'");
    }

    [Fact]
    public void AChartCountsInTheNumbersOfSheets()
    {
        Holds(DataReader.Read(Fixture("chart.xlsx")), "1", 2);
        Holds(DataReader.Read(Fixture("chart.xlsx"), new() { Sheet = "2" }), "1", 2);
        Holds(DataReader.Read(Fixture("chart.xlsx"), new() { Sheet = "3" }), "1", 3);
    }

    [Fact]
    public void CellsKeepTheirTypesAndRows()
    {
        string path = Fixture("margins.xlsx");
        var mixed = new ReadOptions { Sheet = "mixed" };
        Refused(
            () => DataReader.Read(path, mixed),
            "'2024-01-02' looks like a date",
            "line 5, '#DIV/0!'",
            "'size' (1 row)"
        );

        DataSet data = DataReader.Read(path, mixed with { Ignore = ["day", "y"], Missing = MissingValues.Drop });
        Assert.Equal(["sold=true", "note=# 5\" pipe, bent", "note=plain"], data.Schema.FeatureNames);
        Assert.Equal([0, 2, 3], SourceRows(DataReader.ReadForPrediction(path, Read("sold,y\ntrue,1\n").Schema, mixed)));
    }

    [Fact]
    public void AFormulaWithoutAResultIsRefusedWhereItIsUsed()
    {
        Assert.Equal(3, Refused(() => Habit("Formulas"), "B3 was never calculated", "save it once").Line);
        Refused(() => DataReader.Read(Fixture("uncalculated.xlsx")), "'twice'", "B2 was never calculated");
        Refused(() => Habit("Formulas", new() { Missing = MissingValues.Impute }), "never calculated");
        Holds(Habit("Formulas", new() { Ignore = ["twice"] }), "1; 3; 5", 2, 4, 6);
    }

    [Fact]
    public void AnUncalculatedTargetIsOnlyLeftUnscored()
    {
        SavedModel saved = ModelOf(Read("a,twice\n1,2\n"));
        DataSet rows = saved.ReadRows(Fixture("habits.xlsx"), new() { Sheet = "Formulas" });
        Holds(rows, "1; 3; 5", 2, double.NaN, double.NaN);
    }

    [Fact]
    public void ASavedResultCountsEvenIfItIsZeroOrEmpty()
    {
        Assert.Empty(Read(Of("a|y; =B2-2>0|2; =B3-2>1|3")).Notes);

        DataSet zeros = Read(Of("a|y; =B2-2>0|2; =B3-3>0|3"));
        Holds(zeros, "0; 0", 2, 3);
        Noted(zeros, "may never have been calculated");

        DataSet doubtful = Read(Of(Rows("a|y; =B2-2>0|2; =B3-2>1|3"), settings: AwaitsCalculation));
        Holds(doubtful, "0; 1", 2, 3);
        Noted(doubtful, "A2 holds 0, and may never have been calculated");

        string blank = Rows("a|y; 1|2; =T(0)>9|3").Replace("><f>T(0)</f><v>9</v>", " t='str'><f>T(0)</f><v/>");
        Holds(Read(Of(blank, settings: ""), new() { Missing = MissingValues.Drop }), "1", 2);
    }

    [Fact]
    public void EveryColumnOfAnUncalculatedArrayIsRefused()
    {
        string rows = Rows("a|b|c|y; =X1:Y2>0|0|1|2; 0|0|2|3").Replace("<f>", "<f t='array' ref='A2:B3'>");
        Refused(() => Read(Of(rows, settings: AwaitsCalculation), new() { Ignore = ["a"] }), "B2 was never calculated");
    }

    [Fact]
    public void ATablesTotalsAreLeftOut()
    {
        DataSet data = Habit("Totals");
        Holds(data, "1; 3; 5", 2, 4, 6);
        Noted(data, "Left out 1 row of totals, from line 5");
    }

    [Theory]
    [InlineData("a|y; 1|2; 3|4; =SUM(A2:A3)>4|=SUM(B2:B3)>6")]
    [InlineData("a|y; 1|2; 3|4; All|=ROUND(AVERAGE(B$2:B$3),1)>3; |=MAX(B2:B3)>4")]
    [InlineData("a|y; 1|2; North|=SUBTOTAL(9,B2:B2)>2; 3|4; South|=SUBTOTAL(9,B4:B4)>4")]
    [InlineData("a|y; =SUM(A3:A4)>4|=SUM(B3:B4)>6; 1|2; 3|4")]
    [InlineData("a|y; 1|2; =SUM(A2:A2)>1|=SUM(B2:B2)>2; 3|4; =SUM(A4:A4)>3|=SUM(B4:B4)>4; =A3+A5>4|=SUM(B3,B5)>6")]
    [InlineData("a|y; 1|2; 3|4; =IFERROR(SUM(A2:A3)/2,0)>2|=SUMIF($A$2:$A$3,1,B2:B3)>2")]
    public void SoAreTotalsThatWereTypedAsFormulas(string rows) => Holds(Read(Of(rows)), "1; 3", 2, 4);

    [Theory]
    [InlineData("a|y; 1|2; =SUM(A2:A2)>3|4")]
    [InlineData("a|y; 1|2; =Z3>3|=SUM(A2:A3)>4")]
    [InlineData("a|y; 1|2; =MAX(A$2:A2)+2>3|=Z3>4")]
    [InlineData("a|y; 1|2; =SUM(Raw!A2:A9)>3|=SUM('Raw 2'!$B$2:$B$9)>4")]
    [InlineData("a|y; 1|2; =A2+2>3|=MAX(B2,4)>4")]
    public void OtherFormulasAreData(string rows) => Holds(Read(Of(rows)), "1; 3", 2, 4);

    [Fact]
    public void ATotalMayHaveANumberForItsNameAndShareItsFormula()
    {
        string rows = Rows("year|a|y; 2020|1|2; 2020|3|4; 2020|=SUM(B2:B3)>4|=>6")
            .Replace("<f></f>", "<f t='shared' si='0'/>")
            .Replace("<f>", "<f t='shared' ref='B4:C4' si='0'>");
        Holds(Read(Of(rows, settings: "")), "2020 1; 2020 3", 2, 4);
        Noted(Read(Of("year|y; 2020|2; 2020|=SUM(B2:B2)>2")), "Kept 1 row in which a formula sums up its own column");
    }

    [Fact]
    public void BannersAreLeftOutAndYearsMayHeadColumns()
    {
        string rows = Rows("2022||2023|; a|b|c|y; North; 1|2|3|4; South; 5|6|7|8; Source: the ledger");
        DataSet data = Read(Merged(rows, "A1:B1 C1:D1 A3:D3 A5:D5 A7:C7"));
        Assert.Equal(["a", "b", "c"], data.Schema.FeatureNames);
        Holds(data, "1 2 3; 5 6 7", 4, 8);
        Noted(data, "Left out 3 rows with just one cell merged across the table, from line 3");
    }

    [Fact]
    public void ASubtotalKeepsItsPlaceInAPredictionAndIsNotImputed()
    {
        SavedModel saved = ModelOf(Read("a,y\n1,2\n", new() { Missing = MissingValues.Impute }));
        DataSet rows = saved.ReadRows(new MemoryStream(Of("a|y; 1|2; |=SUM(B2:B2)>2; 3|4")), "new");
        Assert.Equal([0, 2], SourceRows(rows));
        Assert.Equal(1, rows.DroppedRows);
    }

    [Fact]
    public void MergedCellsAreFilledButTitlesDoNotSpread()
    {
        DataSet data = Habit("Merged");
        Assert.Equal(["site=u", "site=v", "a"], data.Schema.FeatureNames);
        Holds(data, "1 0 1; 1 0 3; 0 1 5", 2, 4, 6);
    }

    [Theory]
    [InlineData("a|b|y; 1||2; 3|5|4", "A2:B2", "1 1; 3 5")]
    [InlineData("a|b|y; 1||2; ||4", "A2:B3", "1 1; 1 1")]
    [InlineData("a|b|y; 1|7|2; 9|5|4", "A2:A3", "1 7; 1 5")]
    [InlineData("k|a|y; u|=SUM(B3:B4)>4|=SUM(C3:C4)>6|||All; |1|2; |3|4", "A2:A4", "1 1; 1 3")]
    [InlineData("a|y; 1|2; |; 3|4", "A2:A3 B2:B3", "1; 3")]
    [InlineData("a||y; 1||2; 3||4", "A1:B1 A2:B2 A3:B3 C1:D1 C2:D2 C3:XFD1048576", "1; 3")]
    public void AMergedBlockAddsNoRowOrColumn(string rows, string blocks, string expected) =>
        Holds(Read(Merged(Rows(rows), blocks)), expected, 2, 4);

    [Fact]
    public void AHiddenColumnIsUsedOnlyIfItIsNamed()
    {
        DataSet data = Habit("Hidden");
        Holds(data, "1; 3; 5", 2, 4, 6);
        Noted(data, "1 hidden column: 'check'");
        Noted(data, "1 row that the sheet hides, from line 3");

        Holds(Habit("Hidden", new() { Target = "3" }), "1 2; 3 4; 5 6", 7, 8, 9);
        DataSchema schema = Read("check,y\n1,2\n").Schema;
        Holds(DataReader.ReadForPrediction(Fixture("habits.xlsx"), schema, new() { Sheet = "Hidden" }), "7; 8; 9");
    }

    [Fact]
    public void AColourMakesNoDuration() => Holds(Habit("Coloured"), "1; 3; 5", 2, 4, 6);

    [Theory]
    [InlineData("[Magenta]0.00;[Red]-0.00", "1.5")]
    [InlineData("[Color12][>=5]General", "1.5")]
    [InlineData("[$SEK-41D] #,##0", "1.5")]
    [InlineData("0.0 &quot;days&quot;", "1.5")]
    [InlineData("General\\m", "1.5")]
    [InlineData("0.0 km/h", "1.5")]
    [InlineData("0.00E+00", "1.5")]
    [InlineData("[Magenta]dd/mm/yyyy;@", "1900-01-01 12:00:00")]
    [InlineData("[$-F400]h:mm:ss.00\\ AM/PM", "1900-01-01 12:00:00")]
    [InlineData("[h]:mm", "1.12:00:00")]
    [InlineData("[Blue][ss].0", "1.12:00:00")]
    public void OnlyAFormatsOwnCodesMakeADateOrADuration(string format, string expected) =>
        Assert.Equal($"a={expected}", Styled(format, "1.5", settings: ""));

    [Theory]
    [InlineData("45292", "", "2024-01-01")]
    [InlineData("59", "", "1900-02-28")]
    [InlineData("0", "<workbookPr date1904='true'/>", "1904-01-01")]
    [InlineData("1e9", "", "1000000000")]
    public void DatesFollowTheWorkbooksCalendar(string serial, string settings, string expected) =>
        Assert.Equal($"a={expected}", Styled("yyyy-mm-dd", serial, settings));

    [Fact]
    public void PartsAreFoundHoweverTheyAreNamed()
    {
        byte[] book = File.ReadAllBytes(Fixture("habits.xlsx"));
        Func<string, string>[] changes =
        [
            name => name.ToUpperInvariant(),
            name => name.Replace('/', '\\'),
            name => $"/{name}",
        ];
        foreach (Func<string, string> change in changes)
            Holds(Read(Renamed(book, change)), "1; 3; 5", 2, 4, 6);
    }

    [Fact]
    public void CellsNeedNoPlacesAndTextsMayBeInRuns()
    {
        const string Sheet =
            "<sheetData><row><c t='inlineStr'><is><r><t>a</t></r><r><t>_x0062_</t></r><rPh><t>?</t></rPh></is></c>"
            + "<c t='str'><v>y</v></c></row><row><c><v>1</v></c><c><v>2</v></c></row></sheetData>";
        DataSet data = Read(Of(Sheet, settings: ""));
        Assert.Equal(["ab"], data.Schema.FeatureNames);
        Holds(data, "1", 2);
    }

    [Theory]
    [InlineData("Sales; Prepared for the board; Do not forward")]
    [InlineData("Title|Sales; Author|Finance; Year|2024; Version|2")]
    [InlineData("Sheet|Content; 1|Cover; 2|Data")]
    [InlineData("name|type|unit|meaning; a|number|kg|Weight; b|number|kg|Load; y|number|m|Height")]
    public void ACoverIsPassedOver(string cover)
    {
        byte[] book = OfSheets(cover, "a|y; 1|2; 3|4");
        Holds(Read(book), "1; 3", 2, 4);
        Noted(Read(book), "The sheet 'S2' was read");
        Holds(DataReader.ReadForPrediction(new MemoryStream(book), "new", Read(book).Schema), "1; 3");
    }

    [Fact]
    public void ASmallTableIsNoCoverAndARefusalNamesTheOtherSheets()
    {
        const string Larger = "a|b|y; 5|5|5; 6|6|6; 7|7|7; 8|8|8";
        Holds(Read(OfSheets("a|y; 1|2", Larger)), "1", 2);
        Holds(
            Read(OfSheets("k|y; u|no; u|yes; v|no", Larger), new() { TargetIsLabels = true }),
            "1 0; 1 0; 0 1",
            0,
            1,
            0
        );
        Refused(() => Read(OfSheets("a|y; 1|2; |4", Larger)), "in the sheet 'S1'; --sheet can choose 'S2'", "missing");
    }

    [Fact]
    public void TextsMayHaveADecimalCommaBesideTrueNumbers()
    {
        Holds(Read(Of("a|y; 1,5|1.234; 1.234,25|2; 0.125|3,5")), "1.5; 1234.25; 0.125", 1.234, 2, 3.5);
        Holds(Read(Of("a|y; 1,234|2.125")), "1234", 2.125);
        Holds(Read(Of("a|y; 1,234|2.125"), new() { DecimalMark = ',' }), "1.234", 2.125);
    }

    [Theory]
    [InlineData("<row><c r='XFE1'><v>1</v></c></row>", "beyond column 16,384")]
    [InlineData("<row><c r='ZZZZZZZZZZZZZZZZZZ1'/></row>", "beyond column 16,384")]
    [InlineData("<row><c r='XFD1'/><c/></row>", "beyond column 16,384")]
    [InlineData("<mergeCell ref='A1:BZZZZZ3'/>", "beyond column 16,384")]
    [InlineData("<row r='1048577'/>", "beyond row 1,048,576")]
    [InlineData("<row r='2'/><row r='1'/>", "out of order")]
    [InlineData("<row><c t='s'><v>2000000000</v></c></row>", "not there")]
    public void PlacesAreCheckedBeforeAnythingIsAllocated(string rows, string cause)
    {
        byte[] book = Of($"<cols><col min='1' max='2000000000' hidden='1'/></cols><sheetData>{rows}</sheetData>", "");
        long before = GC.GetAllocatedBytesForCurrentThread();
        Refused(() => Read(book), cause);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    [Fact]
    public void AWorkbookThatExpandsWithoutEndIsRefused()
    {
        Refused(() => Read(Of(new string(' ', 80_000_000), settings: "")), "expands more than 500 times");

        const string FarCorner = "<row><c><v>1</v></c></row><row r='1048576'><c r='XFD1048576'><v>1</v></c></row>";
        Refused(() => Read(Of($"<sheetData>{FarCorner}</sheetData>", settings: "")), "expands more than 500 times");
    }

    [Fact]
    public void AWorkbookOfEndlessNestingIsRefused()
    {
        const int Depth = 300_000;
        string nest = string.Concat(Enumerable.Repeat("<x>", Depth)) + string.Concat(Enumerable.Repeat("</x>", Depth));
        Refused(() => Read(Of(nest, settings: "")), "32 levels");
    }

    private static DataSet Habit(string sheet, ReadOptions? options = null) =>
        DataReader.Read(Fixture("habits.xlsx"), (options ?? new()) with { Sheet = sheet });

    private static byte[] Merged(string rows, string blocks)
    {
        string merges = string.Concat(blocks.Split(' ').Select(block => $"<mergeCell ref='{block}'/>"));
        return Of($"{rows}<mergeCells>{merges}</mergeCells>", settings: "");
    }

    /// <summary>The category that a number becomes under a format.</summary>
    private static string Styled(string format, string number, string settings)
    {
        string rows = Rows($"a|y; {number}|2").Replace("r='A2'", "r='A2' s='1'");
        string styles =
            $"<numFmts><numFmt numFmtId='164' formatCode='{format}'/></numFmts><cellStyleXfs><xf/></cellStyleXfs>"
            + "<cellXfs><xf/><xf numFmtId='164'/></cellXfs>"
            + "<dxfs><dxf><numFmt numFmtId='164' formatCode='0'/></dxf></dxfs>";
        return Read(Of(rows, settings, styles), new() { Categorical = ["a"] }).Schema.FeatureNames.Single();
    }
}
