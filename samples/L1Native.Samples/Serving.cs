using L1Native;
using L1Native.IO;

namespace Samples;

/// <summary>What a service does: it loads a model from a stream, and predicts one row at a time.</summary>
internal static class Serving
{
    public static void Run() => RunAsync().GetAwaiter().GetResult();

    private static async Task RunAsync()
    {
        var reading = new ReadOptions
        {
            Formula = "rent ~ area + layout + days(listed)",
            Missing = MissingValues.Impute,
        };
        using DataSet data = DataReader.Read("samples/rentals.csv", reading);
        var saved = new SavedModel(data.Fit(new() { Lambda = 0.1 }).Model, data.Schema);
        using var stream = new MemoryStream();
        await saved.SaveAsync(stream);
        stream.Position = 0;

        Predictor predictor = await Predictor.LoadAsync(stream);
        double rent = predictor.Predict(("area", 41.5), ("layout", "1Bed"), ("listed", new DateOnly(2025, 12, 17)));

        Check.That(Math.Abs(rent - saved.Predict(data)[0]) < 1e-9, $"the first flat gets {rent:F0}, as from its file");
        FitRows();
    }

    private static void FitRows()
    {
        var rows = new SparseRowBuilder(columns: 1_000_000);
        rows.AddRow([900_000, 7], [1, 2]);
        rows.AddRow([7], [4]);
        rows.AddRow([900_000], [1]);
        RegressionModel model = Lasso.Fit(rows.Build(), [5, 9, 1], new() { Lambda = 1e-6 }).Model;
        double prediction = model.Predict(indices: [7], values: [3]);

        Check.That(Math.Abs(prediction - 7) < 1e-3, "a sparse row gets 1 + 2 x");
    }
}
