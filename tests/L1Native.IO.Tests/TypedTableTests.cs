using System.IO.Compression;

namespace L1Native.IO.Tests;

/// <summary>
/// Parquet and workbooks, whose cells have types. scripts/fixtures/write-tables.py writes their files.
/// </summary>
public sealed class TypedTableTests : IDisposable
{
    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AnIndexIsDataOnlyIfAnOptionNamesIt()
    {
        DataSet data = DataReader.Read(Fixture("indexed.parquet"), new() { Folds = "shop" });
        Assert.Equal(["a", "b", "c"], data.Schema.FeatureNames);
        Assert.Equal([0, 0, 1, 1], data.Folds!.Value.ToArray());
        Noted(data, "'day' is the table's index");
    }

    [Fact]
    public void IntegerCategoriesAreCategories() =>
        Holds(DataReader.Read(Fixture("categorical.parquet")), "1 0; 0 1; 1 0", 1, 2, 3);

    [Fact]
    public void RunLengthBooleansAreOneFeatureThatTextCanSet()
    {
        DataSet data = DataReader.Read(Fixture("boolean-runs.parquet"));
        Holds(data, "1; 1; 1; 1", 0.5, -1, 2, 7);

        DataSet rows = Predict("sold\nFALSE\nTrue\n", data.Schema);
        Holds(rows, "0; 1");
        Assert.Empty(rows.Notes);
    }

    [Fact]
    public void OldTimestampsUnsignedIntegersAndNullsAreDecoded()
    {
        DataSet data = DataReader.Read(
            Fixture("spark-times.parquet"),
            new() { Categorical = ["at"], Ignore = ["none"] }
        );
        Assert.Equal(["at=1999-12-31", "at=2024-01-02 03:04:05", "big"], data.Schema.FeatureNames);
        Assert.Equal(Math.Pow(2, 63) + 2048, RowsOf(data)[0][2]);
        Refused(() => DataReader.Read(Fixture("spark-times.parquet")), "date", "'none' (2 rows)");
    }

    [Fact]
    public void FolderNamesBecomeColumns()
    {
        DataSet data = DataReader.Read(Fixture("partitioned"), new() { Missing = MissingValues.Impute });
        Assert.Equal(["zone=(missing)", "zone=a b", "zone=c", "a", "b", "c"], data.Schema.FeatureNames);
        Holds(data, "1 0 0 0 -8 100; 0 1 0 1.5 0 -2; 0 1 0 0 0 0; 0 0 1 4 0.25 0", 7, 0.5, -1, 2);
    }

    [Fact]
    public void PartsComeInTheOrderOfTheirNumbersAndMustAgree()
    {
        File.Copy(Fixture("zstd.parquet"), folder["part.10.parquet"]);
        File.Copy(Fixture("partitioned/zone=c/part-0.parquet"), folder["part.2.parquet"]);
        folder.Write("_SUCCESS", "");
        Assert.Equal([2, 0.5, -1, 2, 7], DataReader.Read(folder.Root).Target.ToArray());

        File.Copy(Fixture("categorical.parquet"), folder["part.11.parquet"]);
        Refused(() => DataReader.Read(folder.Root), "part.11.parquet", "'k'");
    }

    [Fact]
    public void AChangedValueFailsThePageChecksum()
    {
        byte[] bytes = File.ReadAllBytes(Fixture("version2.parquet"));
        int lastOfB = bytes.AsSpan().IndexOf([.. BitConverter.GetBytes(0.25), .. BitConverter.GetBytes(-8.0)]);
        bytes[lastOfB] ^= 1;
        Refused(() => Read(bytes), "damaged");
    }

    [Fact]
    public void AParquetSchemaOfEndlessDepthIsRefused()
    {
        // In Thrift: a version, a list of 2^17 nodes that each have a name and one child, no rows and no row groups.
        byte[] node = [0x48, 1, (byte)'a', 0x15, 2, 0];
        byte[] nodes = [.. Enumerable.Repeat(node, 1 << 17).SelectMany(bytes => bytes)];
        byte[] footer = [0x15, 2, 0x19, 0xFC, 0x80, 0x80, 0x08, .. nodes, 0x16, 0, 0x19, 0x0C, 0];
        Refused(
            () => Read([.. "PAR1"u8, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8]),
            "unsupported",
            "32 levels"
        );
    }

    [Fact]
    public void ASheetIsChosenByNameOrNumber()
    {
        string path = Fixture("margins.xlsx");
        Noted(DataReader.Read(path), "The sheet 'Data' was read. To read 'Mixed', use --sheet.");
        Assert.Equal(5, DataReader.Read(path, new() { Sheet = "2" }).SourceLine(0));
        Refused(() => DataReader.Read(path, new() { Sheet = "Sales" }), "'Cover', 'Data', 'Mixed'");
    }

    [Fact]
    public void CellsKeepTheirTypesAndRows()
    {
        string path = Fixture("margins.xlsx");
        var mixed = new ReadOptions { Sheet = "mixed" };
        Refused(
            () => DataReader.Read(path, mixed),
            "'2024-01-02' looks like a date",
            "line 5, '#DIV0!'",
            "'size' (1 row)"
        );

        DataSet data = DataReader.Read(path, mixed with { Ignore = ["day", "y"], Missing = MissingValues.Drop });
        Assert.Equal(["sold=true", "note=# 5\" pipe, bent", "note=plain"], data.Schema.FeatureNames);
        Assert.Equal([0, 2, 3], SourceRows(DataReader.ReadForPrediction(path, Read("sold,y\ntrue,1\n").Schema, mixed)));
    }

    [Fact]
    public void AWorkbookThatExpandsWithoutEndIsRefused()
    {
        Refused(() => Read(WorkbookWith(new string(' ', 80_000_000))), "expands more than 500 times");

        string farCorner =
            "<row r=\"1\"><c r=\"A1\"><v>1</v></c></row><row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>";
        Refused(() => Read(WorkbookWith(farCorner)), "expands more than 500 times");
    }

    [Fact]
    public void AWorkbookOfEndlessNestingIsRefused()
    {
        const int Depth = 300_000;
        string nest = string.Concat(Enumerable.Repeat("<x>", Depth)) + string.Concat(Enumerable.Repeat("</x>", Depth));
        Refused(() => Read(WorkbookWith(nest), new() { Sheet = "Data" }), "a.csv");
    }

    /// <summary>The fixture, with other rows in its sheet of data.</summary>
    private static byte[] WorkbookWith(string rows)
    {
        const string Part = "xl/worksheets/sheet2.xml";
        const string Namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        var file = new MemoryStream();
        file.Write(File.ReadAllBytes(Fixture("margins.xlsx")));
        using (var zip = new ZipArchive(file, ZipArchiveMode.Update))
        {
            zip.GetEntry(Part)!.Delete();
            using var sheet = new StreamWriter(zip.CreateEntry(Part).Open());
            sheet.Write($"<worksheet xmlns=\"{Namespace}\"><sheetData>{rows}</sheetData></worksheet>");
        }

        return file.ToArray();
    }
}
