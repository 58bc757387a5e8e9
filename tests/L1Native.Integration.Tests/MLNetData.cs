using L1Native.IO;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace L1Native.Integration.Tests;

/// <summary>The sample files, as ML.NET data.</summary>
internal static class MLNetData
{
    public static IDataView Diabetes(MLContext ml) =>
        ml.Data.LoadFromTextFile(
            Repository.File("samples/diabetes.csv"),
            [
                new("Features", DataKind.Single, 0, 9),
                new("Label", DataKind.Single, 10),
                new("Age", DataKind.Double, 0),
                new("Sex", DataKind.String, 1),
            ],
            separatorChar: ',',
            hasHeader: true
        );

    /// <summary>Uses our reader, since ML.NET's libsvm reader fails now and then on several threads.</summary>
    public static IDataView Heart(MLContext ml)
    {
        using DataSet heart = DataReader.Read(Repository.File("samples/heart_scale.libsvm"));
        Patient Row(double label, int index)
        {
            double[] unit = new double[heart.Features.Rows];
            double[] row = new double[heart.Features.Columns];
            unit[index] = 1;
            heart.Features.ApplyAdjoint(unit, row);
            return new(Array.ConvertAll(row, value => (float)value), label > 0);
        }

        return ml.Data.LoadFromEnumerable([.. heart.Target.ToArray().Select(Row)]);
    }

    public static double[][] Rows(IDataView data) =>
        [.. data.GetColumn<float[]>("Features").Select(row => Array.ConvertAll(row, value => (double)value))];

    public static double[] Numbers(IDataView data, string column) =>
        [.. data.GetColumn<float>(column).Select(value => (double)value)];

    private sealed record Patient([property: VectorType(13)] float[] Features, bool Label);
}
