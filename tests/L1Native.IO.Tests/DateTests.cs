using ParquetSharp;
using static L1Native.IO.Tests.FormulaTests;

namespace L1Native.IO.Tests;

public class DateTests
{
    private const string Days = "y ~ days(d)";

    [Theory]
    [InlineData(
        "2024-01-31",
        "2024-01-31|2024/1/31|2024.01.31|20240131|2024年1月31日|31/01/2024|1/31/2024|31.1.24|1-31-24"
    )]
    [InlineData(
        "2024-01-31",
        "31 Jan 2024|31-JAN-24|31JAN2024|Jan 31, 2024|Wednesday, January 31st, 2024|2024-Jan-31|31. Januar 2024"
    )]
    [InlineData(
        "2024-08-01",
        "2024-08|8/2024|Aug 2024|1er août 2024|1 de agosto de 2024|Thu Aug 1 2024|2024-07-31 24:00"
    )]
    [InlineData("1969-12-31", "31/12/69|31 Dec 69|1969-12-31T00:00:00Z")]
    [InlineData("2068-12-31", "12/31/68")]
    [InlineData(
        "2024-01-31 14:30",
        "2024-01-31T14:30|2024-01-31 14:30:00.000|2024-01-31T14:30:00+02:00|2024-01-31 14:30:00-0500|20240131T143000"
    )]
    [InlineData(
        "2024-01-31 14:30",
        "1/31/2024 2:30 PM|31 Jan 2024 at 2:30p.m.|Wed Jan 31 14:30:00 CET 2024|31/Jan/2024:14:30:00 +0000|14:30 31.01.2024"
    )]
    [InlineData("2024-01-31 00:30:15.5", "1/31/2024 12:30:15.5 am|31.01.2024 0:30:15,5")]
    [InlineData("2024-10-05 12:00", "Oct 5 2024 12 pm|12:00 Sat 5 Oct 2024|12:00 Oct 5 2024|12:00 OCT 5 2024")]
    public void DatesAreReadAsPeopleWriteThem(string meaning, string spellings)
    {
        double days = (DateTime.Parse(meaning, CultureInfo.InvariantCulture) - DateTime.UnixEpoch).TotalDays;

        Assert.All(spellings.Split('|'), text => Assert.Equal(days, RowsOf(Fit(Table(text), Days))[0][0], 1e-9));
    }

    [Theory]
    [InlineData(
        "2023-02-29|13/13/2024|45322|1706659200|2024|2023.1|Jan-24|soon|2024-01-31 25:00|13:30 pm 1 Jan 2024|1/2/345|Jui 1 2024|0000-01-01"
    )]
    public void OtherTextIsRefusedWithItsLine(string texts) =>
        Assert.All(texts.Split('|'), text =>
            Refused(() => Fit(Table("2024-01-01", text), Days), "line 3, column 'd'", "is not a date")
        );

    [Fact]
    public void MonthsWeekdaysAndHoursAreTheCalendars()
    {
        DateTime[] times = [.. Enumerable.Range(0, 200).Select(k => new DateTime(1890, 1, 1).AddHours(9973.0 * k))];
        DataSet data = Fit(Table([.. times.Select(time => $"{time:O}")]), "y ~ month(d) + weekday(d) + hour(d)");

        foreach ((DateTime time, double[] row) in times.Zip(RowsOf(data)))
        {
            string expected = FormattableString.Invariant(
                $"month(d)={time:MMM} weekday(d)={time:ddd} hour(d)={time.Hour}"
            );
            Assert.Equal(expected, string.Join(' ', data.Schema.FeatureNames.Where((_, k) => row[k] == 1)));
        }
    }

    [Fact]
    public void AnyCellSettlesTheOrderAndTheModelKeepsIt()
    {
        DataSet dayFirst = Fit(Table("02/01/1970", "13/01/1970", "1970-01-03"), Days);
        DataSchema schema = ModelOf(dayFirst).Schema;

        Holds(dayFirst, "1; 12; 2", 1, 1, 1);
        Holds(Fit(Table("02/01/1970", "01/13/1970"), Days), "31; 12", 1, 1);
        Holds(Fit(Table("70-02-01"), Days), "31", 1);
        Holds(Predict("d\n03/01/1970\n", schema), "2");
        Holds(Predict("d\n03/01/1970\n", schema, new() { DateOrder = DateOrder.MonthDayYear }), "59");
        Refused(() => Predict("d\n01/13/1970\n", schema), "line 2", "no date in the order dmy", "--date-order");
        Refused(() => Fit(Table("13/01/1970", "01/13/1970"), Days), "line 3", "no date in the order dmy");
    }

    [Fact]
    public void AnAmbiguousOrderNamesTheOptionThatSettlesIt()
    {
        string table = Table("01/01/70", "02/01/70");

        Refused(() => Fit(table, Days), "line 3, column 'd': '02/01/70'", "--date-order dmy or --date-order mdy");
        Refused(() => Predict(table, ModelOf(Fit(Table("1970-01-01"), Days)).Schema), "--date-order dmy");
        Holds(Fit(table, Days, new() { DateOrder = DateOrder.MonthDayYear }), "0; 31", 1, 1);
        Holds(Fit(Table("01/02/03"), Days, new() { DateOrder = DateOrder.YearMonthDay }), "11356", 1);
    }

    [Fact]
    public void ShortYearsGetANoteAndKeepTheirPlace()
    {
        DataSet data = Fit(Table("1/15/40", "7/25/70"), Days);

        Noted(data, "'1/15/40', was read as 15 January 2040");
        Refused(() => Predict("d\n25/03/24\n", ModelOf(Fit(Table("01/02/24", "01/13/24"), Days)).Schema), "order mdy");
        Refused(() => Predict("d\n01/13/24\n", ModelOf(Fit(Table("13/01/24"), Days)).Schema), "order dmy");
        Refused(() => Predict("d\n45/01/24\n", ModelOf(Fit(Table("13/01/24"), Days)).Schema), "order dmy");
    }

    [Fact]
    public void SpacesInDatesDoNotMisleadTheReader()
    {
        DataSchema schema = ModelOf(
            Read("y,d\n1,1970-01-02 12:00\n3,1970-01-03 06:00\n", new() { Formula = Days }, "-")
        ).Schema;

        Holds(Predict("d\n1970-01-02 12:00\n1970-01-03 06:00\n", schema), "1.5; 2.25");
        Holds(Predict("d\nJan 2, 1970\nJan 3, 1970\n", schema), "1; 2");
    }

    [Fact]
    public void ATimeAloneHasOnlyAnHour()
    {
        string table = Table("9:30", "9:15 pm", "21:00:00");

        Assert.Equal(["hour(d)=9", "hour(d)=21"], Fit(table, "y ~ hour(d)").Schema.FeatureNames);
        Refused(() => Fit(table, "y ~ hour(d) + month(d)"), "line 2", "a time without a date");
        Refused(() => Predict(table, ModelOf(Fit(Table("2024-01-01"), Days)).Schema), "a time without a date");
    }

    [Fact]
    public void GapsAreFilledDroppedOrRefused()
    {
        string table = Table("1970-01-02", "NA", "1970-01-06");

        Holds(Fit(table, Days, new() { Missing = MissingValues.Impute }), "1 0; 3 1; 5 0", 1, 1, 1);
        Holds(Fit(table, Days, new() { Missing = MissingValues.Drop }), "1; 5", 1, 1);
        Refused(() => Fit(table, Days), "line 3", "missing");
        Holds(Fit(table.Replace("NA", "-"), Days, new() { Missing = MissingValues.Drop }), "1; 5", 1, 1);
    }

    [Fact]
    public void ThereMayBeMoreTimesThanCategories()
    {
        string table = "d,y\n" + Lines(110_000, i => $"{DateTime.UnixEpoch.AddMinutes(i):s},1");

        Assert.Equal(24, Fit(table, "y ~ hour(d)").Features.Columns);
    }

    [Fact]
    public void WorkbooksAndParquetGiveTheirTypedDates()
    {
        const string Styles = """<cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs>""";
        string sheet = Books
            .Rows("d|y; 25570.5|1; 25572|1")
            .Replace("r='A2'", "r='A2' s='1'")
            .Replace("r='A3'", "r='A3' s='1'");
        var parquet = new MemoryStream();
        using (
            var file = new ParquetFileWriter(
                parquet,
                [new Column<DateTime>("d"), new Column<double>("y")],
                leaveOpen: true
            )
        )
        {
            using RowGroupWriter group = file.AppendRowGroup();
            using (LogicalColumnWriter<DateTime> dates = group.NextColumn().LogicalWriter<DateTime>())
                dates.WriteBatch([DateTime.UnixEpoch.AddDays(1.5), DateTime.UnixEpoch.AddDays(3)]);
            using (LogicalColumnWriter<double> targets = group.NextColumn().LogicalWriter<double>())
                targets.WriteBatch([1, 1]);
            file.Close();
        }

        Holds(Read(Books.Of(sheet, "", Styles), new() { Formula = Days }, "a.xlsx"), "1.5; 3", 1, 1);
        DataSet instants = Read(parquet.ToArray(), new() { Formula = Days }, "a.parquet");
        Holds(instants, "1.5; 3", 1, 1);
        Noted(instants, "those of UTC");
    }

    [Theory]
    [InlineData(null, "y ~ . - id + days(`sold on`) + month(`sold on`) + weekday(`sold on`) + hour(`sold on`)")]
    [InlineData(
        "log(y) ~ . - id",
        "log(y) ~ . - id + days(`sold on`) + month(`sold on`) + weekday(`sold on`) + hour(`sold on`)"
    )]
    public void ARefusedDateGetsAFormulaThatWorks(string? given, string offered)
    {
        string table = "id,sold on,a,y\n" + Lines(9, i => $"R{i},2024-0{i + 1}-15 1{i}:00,{i},1");

        char quote = offered.Contains('`') ? '\'' : ShellQuote;
        Refused(() => Read(table, new() { Formula = given }), $"--formula {quote}{offered}{quote}");
        Assert.Equal(5, Fit(table, offered).Schema.Terms.Count);
        Refused(() => Fit(table, "y ~ a * `sold on`"), "a date needs terms such as days(`sold on`)");
    }

    private static string Table(params string[] cells) =>
        "d,y\n" + string.Concat(cells.Select(cell => $"\"{cell}\",1\n")).Replace("\"NA\"", "NA");
}
