using L1Native.IO;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace L1Native.Integration.Tests;

/// <summary>ONNX Runtime's predictions from an exported graph, against the library's.</summary>
public class OnnxTests
{
    private static readonly House[] New = [.. House.All[..30], House.All[1] with { Zone = "unseen" }];

    [Theory]
    [InlineData("squared", 0.01)]
    [InlineData("squared", 2)]
    [InlineData("huber", 0.3)]
    [InlineData("student-t", 0.01)]
    [InlineData("tukey", 0.01)]
    [InlineData("poisson", 0.01)]
    [InlineData("negative-binomial", 0.01)]
    [InlineData("gamma", 0.01)]
    [InlineData("tweedie", 2)]
    [InlineData("cox", 0.01)]
    [InlineData("logistic", 0.01)]
    [InlineData("multinomial", 0.01)]
    [InlineData("multinomial", 2)]
    public void ATablesGraphCodesAndImputesByItself(string loss, double lambdaRatio)
    {
        var reading = new ReadOptions
        {
            Missing = MissingValues.Impute,
            Target = "price",
            Ignore = ["grade"],
        };
        reading = loss switch
        {
            "logistic" => reading with { Target = "garden", TargetIsLabels = true, Offset = "years" },
            "multinomial" => reading with { Target = "grade", TargetIsClasses = true, Ignore = [] },
            "cox" => reading with { Events = "garden" },
            "poisson" or "tweedie" => reading with { Exposure = "years" },
            _ => reading,
        };
        using DataSet data = House.Read(reading);
        var saved = new SavedModel(
            data.Fit(new() { Loss = Loss.FromName(loss), LambdaRatio = lambdaRatio }).Model,
            data.Schema
        );

        using DataSet rows = saved.ReadRows(House.Csv(New), "new.csv");
        using InferenceSession session = Open(saved);
        NamedOnnxValue[] columns =
        [
            Column("area", house => house.Area ?? double.NaN),
            Column("_rooms", house => house.Rooms ?? double.NaN),
            Column("zone", house => house.Zone ?? ""),
            Column("garden", house => house.Garden ? "true" : "false"),
            Column("years", house => house.Years),
            Column("price", house => house.Price),
        ];
        AssertSame(
            saved.Model,
            rows.Features,
            rows.Offsets.GetValueOrDefault(),
            session,
            [.. columns.Where(column => session.InputNames.Contains(column.Name))]
        );
        if (lambdaRatio > 1)
            Assert.Single(session.InputNames);
        if (loss == "multinomial")
            Assert.Equal("""["a","b","c"]""", session.ModelMetadata.CustomMetadataMap["labels"]);
    }

    [Theory]
    [InlineData(0.5, false)]
    [InlineData(0.5, true)]
    [InlineData(0, false)]
    public void AMatrixsGraphIgnoresGapsInUnusedColumns(double coefficient, bool hasOffsets)
    {
        var model = new RegressionModel(Loss.Poisson, 1, [coefficient, 0, -2 * coefficient], 0.1)
        {
            NeedsOffsets = hasOffsets,
        };
        double[] entries = [1, double.NaN, 2, -3, 4, 0.25];
        double[] offsets = hasOffsets ? [0.5, -1] : [];
        List<NamedOnnxValue> inputs =
        [
            NamedOnnxValue.CreateFromTensor("features", new DenseTensor<double>(entries, [2, 3])),
        ];
        if (hasOffsets)
            inputs.Add(NamedOnnxValue.CreateFromTensor("offset", new DenseTensor<double>(offsets, [2, 1])));

        using InferenceSession session = Open(new SavedModel(model));
        AssertSame(model, new DenseOperator(entries, 2, 3, StorageOrder.RowMajor), offsets, session, inputs);
    }

    [Fact]
    public void ACustomLossIsRefusedByName()
    {
        var saved = new SavedModel(new RegressionModel(new MLNetTests.HalfSquare(), 0, [1], 0));
        Assert.Contains("half-square", Assert.Throws<ArgumentException>(() => saved.ExportOnnx(Stream.Null)).Message);
    }

    private static NamedOnnxValue Column<T>(string name, Converter<House, T> read) =>
        NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(Array.ConvertAll(New, read), [New.Length, 1]));

    private static InferenceSession Open(SavedModel saved)
    {
        using var stream = new MemoryStream();
        saved.ExportOnnx(stream);
        return new InferenceSession(stream.ToArray());
    }

    private static void AssertSame(
        RegressionModel model,
        MatrixOperator rows,
        ReadOnlyMemory<double> offsets,
        InferenceSession session,
        List<NamedOnnxValue> inputs
    )
    {
        double[] expected = new double[rows.Rows * model.Intercepts.Length];
        if (model.Classes.IsEmpty)
            model.Predict(rows, expected, offsets.Span);
        else
            model.PredictProbabilities(rows, expected);

        using var results = session.Run(inputs);
        Assert.Equal("prediction", Assert.Single(results).Name);
        Assert.Equal(expected, results[0].AsEnumerable<double>(), (a, b) =>
            Math.Abs(a - b) <= 1e-12 * Math.Max(1, Math.Abs(a))
        );
    }
}
