using System.Text.Json.Nodes;

namespace L1Native.IO.Tests;

/// <summary>The compact form of a model, and streams that may only be used asynchronously.</summary>
public class ModelStreamTests
{
    private static readonly SavedModel Small = new(new RegressionModel(Loss.Squared, 1, [2, 0], 0.5));

    [Theory]
    [InlineData(1, 1_000_000, 40, 4)]
    [InlineData(3, 5000, 40, 4)]
    [InlineData(1, 20_000, 0, 4)]
    [InlineData(1, 10_000, 40, 1)]
    [InlineData(1, 30_000, 15_000, 1)]
    public void OnlyALargeSparseModelIsCompactAndEachReadsBackExactly(int classes, int columns, int kept, int version)
    {
        int[] indices = [.. Enumerable.Range(0, kept).Select(k => classes * columns / kept * (k + 1) - 1)];
        double[] values = Array.ConvertAll(indices, index => Math.Sin(index));
        RegressionModel model =
            classes == 1
                ? new(Loss.Logistic, [0.1], columns, indices, values, 1)
                : new(Loss.Multinomial, [1, 2, 3], columns, indices, values, 1, [4, 5, 6]);

        byte[] file = Bytes(new SavedModel(model));
        RegressionModel loaded = SavedModel.Load(new MemoryStream(file)).Model;

        Assert.Equal(version, (int)JsonNode.Parse(file)!["version"]!);
        Assert.Equal(version == 4, file.Length < 2000);
        Assert.Equal(model.Coefficients, loaded.Coefficients);
        Assert.Equal(model.Intercepts, loaded.Intercepts);
        Assert.Equal(model.Classes, loaded.Classes);
    }

    [Theory]
    [InlineData("\"indices\": [2, 1], \"values\": [1, 1]", "must ascend")]
    [InlineData("\"indices\": [3], \"values\": [1]", "'indices[0]' must be a whole number from 0 to 2")]
    [InlineData("\"indices\": [1], \"values\": [1, 1]", "expected 2 entries")]
    [InlineData("\"indices\": [1]", "'values' is missing")]
    [InlineData("\"indices\": [], \"values\": [], \"coefficients\": [0, 0, 0]", "has both")]
    public void ABrokenCompactModelIsRefused(string coefficients, string cause)
    {
        string json = $$$"""
            {"version": 4, "loss": {"kind": "squared"}, "lambda": 1, "intercept": 0,
             {{{coefficients}}}, "schema": {"featureCount": 3}}
            """;
        Refused(() => Predictor.Load(new MemoryStream(Encoding.UTF8.GetBytes(json))), cause);
    }

    [Fact]
    public void AModelWiderThanMemoryPredictsSingleRowsAndRefusesAFile()
    {
        var wide = new RegressionModel(Loss.Squared, [1], Limits.Dimension, [Limits.Dimension - 1], [2], 1);
        byte[] file = Bytes(new SavedModel(wide));

        Assert.Equal(7, Predictor.Load(new MemoryStream(file)).Predict(("x2000000000", 3)));
        if (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes < 48e9)
            Refused(
                () => Predict("0 1:1\n", SavedModel.Load(new MemoryStream(file)).Schema, name: "a.svm"),
                "of memory"
            );
    }

    [Fact]
    public async Task ModelsAndDataPassThroughStreamsThatForbidSynchronousCalls()
    {
        var response = new AsyncOnly([]);
        await Small.SaveAsync(response);
        Assert.Equal(Bytes(Small), response.Content.ToArray());

        SavedModel saved = await SavedModel.LoadAsync(new AsyncOnly(Bytes(Small)));
        Predictor predictor = await Predictor.LoadAsync(new AsyncOnly(Gzip(Bytes(Small))));
        byte[] table = Encoding.UTF8.GetBytes("a,b,y\n" + Lines(30_000, i => $"{i},1,2"));
        DataSet data = await DataReader.ReadAsync(new AsyncOnly(table), "a.csv");
        DataSet rows = await saved.ReadRowsAsync(new AsyncOnly(table), "a.csv");
        DataSet typed = await DataReader.ReadAsync(new AsyncOnly(File.ReadAllBytes(Fixture("zstd.parquet"))), "a");

        Assert.Equal(7, predictor.Predict(("x1", 3)));
        Assert.Equal("30000 rows of 2 features, with the target 'y'", $"{data}");
        Assert.Equal(1 + 2 * 29_999, saved.Predict(rows)[^1]);
        Assert.Equal(RowsOf(DataReader.Read(Fixture("zstd.parquet"))), RowsOf(typed));
    }

    [Fact]
    public async Task FilesAreSavedAndLoadedAsynchronously()
    {
        using var folder = new Folder();
        await Small.SaveAsync(new OutputFile(folder["model.json"]));

        Assert.Equal($"{Small}", $"{await SavedModel.LoadAsync(folder["model.json"])}");
        Assert.Equal("squared loss, lambda 0.5: z = 1 + 2 x1", $"{await Predictor.LoadAsync(folder["model.json"])}");
        await Assert.ThrowsAsync<DataFileException>(() => Predictor.LoadAsync(folder["absent.json"]));
    }

    [Fact]
    public async Task AStreamThatStallsCanBeCancelled()
    {
        Func<Stream, CancellationToken, Task>[] reads =
        [
            (stream, token) => Predictor.LoadAsync(stream, cancellationToken: token),
            (stream, token) => DataReader.ReadAsync(stream, "a.csv", cancellationToken: token),
            (stream, token) => DataReader.ReadAsync(stream, "a.csv", new() { CancellationToken = token }, default),
        ];
        foreach (Func<Stream, CancellationToken, Task> read in reads)
        {
            using var stop = new CancellationTokenSource();
            var stalling = new AsyncOnly([.. "{  "u8]) { OnStall = stop.Cancel };
            Task reading = read(stalling, stop.Token);
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => reading);
            Assert.True(reading.IsCanceled);
        }
    }

    private static byte[] Bytes(SavedModel saved)
    {
        var file = new MemoryStream();
        saved.Save(file);
        return file.ToArray();
    }

    /// <summary>Like the body of a web request or response. With an action, it stalls where it would end.</summary>
    private sealed class AsyncOnly(byte[] bytes) : ForwardStream
    {
        public MemoryStream Content { get; } = bytes.Length > 0 ? new(bytes) : new();

        public Action? OnStall { get; init; }

        public override int Read(Span<byte> buffer) => throw new InvalidOperationException();

        public override void Flush() => throw new InvalidOperationException();

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken)
        {
            await Task.Yield();
            int count = Content.Read(buffer.Span);
            if (count > 0 || OnStall is null)
                return count;

            OnStall();
            await Task.Delay(Timeout.Infinite, cancellationToken);
            return 0;
        }

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken) =>
            Content.WriteAsync(buffer, cancellationToken);
    }
}
