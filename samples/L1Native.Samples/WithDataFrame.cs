using L1Native;
using L1Native.IO;
using Microsoft.Data.Analysis;

namespace Samples;

/// <summary>A data frame with text and gaps, fitted as it stands, and its model written as an ONNX graph.</summary>
internal static class WithDataFrame
{
    public static void Run()
    {
        var frame = new DataFrame(
            new DoubleDataFrameColumn("area", [30, 45, 60, null, 80, 95, 50, 70]),
            new StringDataFrameColumn("zone", ["old", "new", "old", "new", "old", "new", "old", "new"]),
            new DoubleDataFrameColumn("rent", [300, 550, 600, 700, 800, 1050, 500, 800])
        );

        using DataSet data = frame.ToDataSet(new() { Target = "rent", Missing = MissingValues.Impute });
        FitResult fit = data.Fit(new() { LambdaRatio = 0.001 });
        var saved = new SavedModel(fit.Model, data.Schema);
        using DataSet rows = saved.ReadRows(frame);

        double[] rents = new double[rows.Features.Rows];
        saved.Model.Predict(rows.Features, rents);
        Check.That(Check.Distance(rents, data.Target.Span) < 2, $"the frame's model is {fit.Model}");
        Export(saved);
    }

    private static void Export(SavedModel saved)
    {
        using var graph = new MemoryStream();
        saved.ExportOnnx(graph);

        Check.That(graph.ToArray().AsSpan().IndexOf("zone"u8) >= 0, "its graph takes the zone as an input");
    }
}
