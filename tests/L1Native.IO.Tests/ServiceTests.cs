using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.IO.Tests;

/// <summary>What a long-running process needs of its files.</summary>
public sealed class ServiceTests : IDisposable
{
    private const int Rows = 2000;
    private const int Columns = 300;

    private readonly Folder folder = new();
    private readonly ReadOptions options;

    public ServiceTests()
    {
        var random = new Random(1);
        double[] entries = [.. Enumerable.Range(0, Rows * Columns).Select(_ => random.NextDouble())];
        folder.Write(
            "x.npy",
            [.. NpyStart("<f8", $"{Rows}, {Columns}", fortran: true), .. MemoryMarshal.AsBytes(entries.AsSpan())]
        );
        options = new ReadOptions
        {
            TargetFile = folder.Write("y.txt", Lines(Rows, i => $"{entries[i] + random.NextDouble()}")),
        };
    }

    private bool IsMapped => File.ReadAllText("/proc/self/maps").Contains(folder["x.npy"], StringComparison.Ordinal);

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task DisposingDuringAFitEndsItWithAnException()
    {
        for (int trial = 0; trial < 30; trial++)
        {
            DataSet data = DataReader.Read(folder["x.npy"], options);
            Task fitting = Task.Run(() =>
            {
                while (true)
                    Lasso.Fit(data.Features, data.Target.Span, new() { LambdaRatio = 0.001, Threads = 2 });
            });

            await Task.Delay(trial);
            data.Dispose();
            await Assert.ThrowsAsync<ObjectDisposedException>(() => fitting);
            Assert.False(OperatingSystem.IsLinux() && IsMapped);
        }
    }

    [Fact]
    public void AMappingThatIsNeverDisposedLastsAsLongAsItsMatrix()
    {
        if (!OperatingSystem.IsLinux())
            return;

        [MethodImpl(MethodImplOptions.NoInlining)]
        void UseAndDrop()
        {
            MatrixOperator features = DataReader.Read(folder["x.npy"], options).Features;
            Collect();
            Assert.True(IsMapped);
            features.Apply(new double[Columns], new double[Rows]);
        }

        UseAndDrop();
        Collect();
        Assert.False(IsMapped);
    }

    [Fact]
    public void ACopySurvivesTheTruncationOfItsFile()
    {
        using DataSet data = DataReader.Read(folder["x.npy"], options with { CopyToMemory = true });
        File.WriteAllBytes(folder["x.npy"], []);
        Assert.Equal(
            SolveStatus.Converged,
            Lasso.Fit(data.Features, data.Target.Span, new() { LambdaRatio = 0.5 }).Status
        );
    }

    [Theory]
    [InlineData("1,2,3\n")]
    [InlineData("1 1:2 7:3\n")]
    public async Task CancellingEndsTheReadOfAnEndlessStream(string line)
    {
        using var source = new CancellationTokenSource(TimeSpan.FromMilliseconds(50));
        var endless = new Pipe(Encoding.UTF8.GetBytes(line), endless: true);
        Task reading = Task.Run(() => DataReader.Read(endless, "rows", new() { CancellationToken = source.Token }));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => reading.WaitAsync(TimeSpan.FromSeconds(30)));
    }

    [Fact]
    public void EveryBinaryFormatNoticesCancellation()
    {
        var cancelled = new ReadOptions
        {
            CancellationToken = new CancellationToken(canceled: true),
            CopyToMemory = true,
        };
        string[] files = [folder["x.npy"], Fixture("snappy.parquet"), Fixture("csc.npz")];
        Assert.All(files, file =>
            Assert.ThrowsAny<OperationCanceledException>(() =>
                DataReader.Read(
                    file,
                    cancelled with
                    {
                        TargetFile = file == files[0] ? options.TargetFile : Fixture("y.npy"),
                    }
                )
            )
        );
    }

    [Fact]
    public void AParquetFooterOfEndlessNestingIsRefused()
    {
        // In Thrift, this byte opens a structure in a field that no reader knows.
        byte[] footer = [.. Enumerable.Repeat((byte)0xFC, 1_000_000)];
        Refused(() => Read([.. "PAR1"u8, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8]), "a.csv");
    }

    [Fact]
    public void AnOptionThatTheFormatCannotUseGetsANote()
    {
        using DataSet data = DataReader.Read(folder["x.npy"], options with { Delimiter = ';', IndexBase = 0 });
        Noted(data, "no use for --delimiter or --index-base");
        Assert.Empty(Read("a;y\n1;2\n", new() { Delimiter = ';' }).Notes);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AModelWithoutASchemaRemembersItsOffsets(bool hasOffsets)
    {
        var fitting = new FitOptions { Lambda = 0.1, Offsets = hasOffsets ? new double[] { 1, 0, 2 } : default };
        FitResult fit = Lasso.Fit(
            [
                [1],
                [2],
                [4],
            ],
            [1, 2, 9],
            fitting
        );
        new SavedModel(fit.Model).Save(new OutputFile(folder["model.json"]));
        Assert.Equal(hasOffsets, SavedModel.Load(folder["model.json"]).Model.NeedsOffsets);
    }

    private static void Collect()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }
}
