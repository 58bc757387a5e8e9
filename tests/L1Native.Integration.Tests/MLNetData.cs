using Microsoft.ML;
using Microsoft.ML.Data;

namespace L1Native.Integration.Tests;

/// <summary>The sample files, as ML.NET's own loaders read them.</summary>
internal static class MLNetData
{
    public static IDataView Diabetes(MLContext ml) => ml.Data.LoadFromTextFile(
        Repository.File("samples/diabetes.csv"),
        [new("Features", DataKind.Single, 0, 9), new("Label", DataKind.Single, 10), new("Age", DataKind.Double, 0), new("Sex", DataKind.String, 1)],
        separatorChar: ',', hasHeader: true);

    public static IDataView Heart(MLContext ml)
    {
        IDataView signed = ml.Data.LoadFromSvmLightFile(Repository.File("samples/heart_scale.libsvm"));

        // That loader fails under parallel cursors, so its rows are read out once.
        return ml.Data.LoadFromEnumerable([.. signed.GetColumn<float[]>("Features").Zip(signed.GetColumn<float>("Label"), (row, sign) => new Patient(row, sign > 0))]);
    }

    public static double[][] Rows(IDataView data) => [.. data.GetColumn<float[]>("Features").Select(row => Array.ConvertAll(row, value => (double)value))];

    public static double[] Numbers(IDataView data, string column) => [.. data.GetColumn<float>(column).Select(value => (double)value)];

    private sealed record Patient([property: VectorType(13)] float[] Features, bool Label);
}
