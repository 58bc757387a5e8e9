using System.IO.Compression;

namespace L1Native.IO.Tests;

public class LimitTests
{
    [Theory]
    [InlineData("1000000, 1000000", "truncated")]
    [InlineData("99999999999999999999, 99999999999999999999", "truncated")]
    [InlineData("1999999999, 0", "too large")]
    [InlineData("-1, 2", "damaged")]
    public void AnNpyHeaderCannotPromiseMoreThanTheFileHolds(string shape, string words)
    {
        byte[] bytes = NpyStart("<f8", shape);
        RefusedCheaply(() => Read(bytes), words);
        RefusedCheaply(() => Read(Gzip(bytes)), words);
    }

    [Fact]
    public void APipeCannotPromiseMoreThanMemoryHolds() =>
        RefusedCheaply(() => Matrix(new Pipe(NpyStart("<f8", "100000000, 1000000")), 1_000_000), "GB of memory");

    [Fact]
    public void OtherNpyFaultsAreRefused()
    {
        RefusedCheaply(() => Read([.. NpyHeader.Magic, 2, 0, 0xFF, 0xFF, 0xFF, 0x7F]), "limit");
        Refused(() => Read([.. NpyHeader.Magic, 4, 0, 0, 0, 0, 0]), "version 4.0");
        Refused(() => Read([.. NpyStart("<f8", "1, 1"), .. new byte[16]]), "more data follows");
    }

    [Fact]
    public void AnEndlessLineIsRefused()
    {
        byte[] cells = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat("1,", 4096)));
        Refused(
            () => DataReader.Read(new Pipe(cells, cells.Length, endless: true), "pipe"),
            "line 1",
            "longer than the limit"
        );
        RefusedCheaply(() => DataReader.Read(new Pipe(new byte[4096], 4096, endless: true), "pipe"), "not text");
    }

    [Fact]
    public void ALineMayComeUpToTheLimit()
    {
        Holds(
            Read($"a,b,y\n1,{new string('x', Limits.LineLength - 5)},2\n", new() { Ignore = ["b"] }),
            [
                [1],
            ],
            2
        );
        Refused(
            () => Read($"a,b,y\n1,{new string('x', Limits.LineLength + 1_000_000)},2\n"),
            "line 2",
            "longer than the limit"
        );
    }

    [Fact]
    public void AGzipBombIsRefused()
    {
        byte[] member = Gzip(
            Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(new string(' ', 4095) + "\n", 2000)))
        );
        Refused(
            () =>
                DataReader.Read(
                    new Pipe([.. Gzip("1 1:1\n1 1:1\n1 1:1\n"u8.ToArray()), .. member], 4096, endless: true),
                    "a.svm.gz"
                ),
            "expands"
        );
    }

    [Fact]
    public void DeepJsonIsRefused()
    {
        using var folder = new Folder();
        Refused(() => ProblemFile.Load(folder.Write("p.json", "{\"target\": " + new string('[', 1_000_000))), "depth");
    }

    [Fact]
    public void TooManyCategoriesAreRefused() =>
        Refused(
            () => Read("g,y\n" + Lines(Limits.Categories + 1, i => $"k{i},1"), new() { Categorical = ["g"] }),
            "more than 100000",
            "--ignore g"
        );

    [Fact]
    public void OtherFormatsAreRecognised()
    {
        var workbook = new MemoryStream();
        using (var zip = new ZipArchive(workbook, ZipArchiveMode.Create))
            zip.CreateEntry("content.xml");
        Refused(() => Read(workbook.ToArray()), "OpenDocument", "unsupported");
        Refused(() => Read([0x28, 0xB5, 0x2F, 0xFD, 1]), "zstdcat");
        Refused(() => Read([.. Enumerable.Range(0, 256).Select(b => (byte)b)]), "not text");
    }

    /// <summary>
    /// The file is a hole but for its header and last entry. Where holes are not free, it would fill the disk.
    /// </summary>
    [LinuxFact]
    public void AMappedFileMayPassTwoToThe31Entries()
    {
        const int Rows = 70_000;
        const int Columns = 40_000;
        using var folder = new Folder();
        using (FileStream file = File.Create(folder["a.npy"]))
        {
            file.Write(NpyStart("<f4", $"{Rows}, {Columns}", fortran: true));
            file.Position += 4L * Rows * Columns - 4;
            file.Write(BitConverter.GetBytes(2.5f));
        }

        using DataSet data = DataReader.ReadForPrediction(folder["a.npy"], new DataSchema([], Columns));
        double[] unit = new double[Columns];
        double[] column = new double[Rows];
        unit[^1] = 1;
        data.Features.Apply(unit, column);
        Assert.Equal(((long)Rows * Columns, 2.5, 2.5), (data.Features.StoredEntries, column[^1], column.Sum()));
    }

    private static void RefusedCheaply(Func<object> read, string words)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Refused(read, words);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4_000_000);
    }
}

internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs Linux's file system.";
}
