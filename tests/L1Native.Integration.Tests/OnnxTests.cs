using System.Text;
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

    /// <summary>
    /// A property: whatever cells training met, the graph reads them and the usual others as a prediction does.
    /// </summary>
    [Theory]
    [InlineData(1, MissingValues.Impute, false)]
    [InlineData(2, MissingValues.Impute, true)]
    [InlineData(3, MissingValues.Drop, false)]
    [InlineData(4, MissingValues.Drop, true)]
    public void RawCellsScoreAsInAPrediction(int seed, MissingValues missing, bool hasClasses)
    {
        string[] words =
        [
            "True",
            "FALSE",
            "11.0",
            "12",
            "-3.0",
            "v",
            "V",
            "red",
            "New York",
            "a\u00A0b",
            "e\u0301",
            "NA",
            "?",
            "",
        ];
        string[] paddings = ["", "", "", " ", "   ", "\t", "\u00A0"];
        string[] usual =
        [
            "true",
            "TRUE",
            "False",
            "11",
            "12.0",
            " 12.0",
            "-3",
            "RED",
            "Red ",
            "NEW YORK",
            "new york",
            "\u00E9",
            "NaN",
            " null",
            " ",
            "unseen",
        ];
        var random = new Random(seed);
        for (int trial = 0; trial < 10; trial++)
        {
            string[] chosen = random.GetItems(words, 9);
            string Draw() =>
                $"{random.GetItems(paddings, 1)[0]}{random.GetItems(chosen, 1)[0]}{random.GetItems(paddings, 1)[0]}";
            string[] met = [.. Enumerable.Range(0, 60).Select(_ => Draw())];
            var reading = new ReadOptions
            {
                Categorical = ["k"],
                Missing = missing,
                Delimiter = ',',
            };
            using DataSet data = DataReader.Read(TableOf(met), "met.csv", reading);

            double[] slopes =
            [
                .. Enumerable.Range(0, 2 * data.Features.Columns).Select(k => k % 4 == 3 ? 0 : random.NextDouble()),
            ];
            RegressionModel model = hasClasses
                ? new RegressionModel([0, 1], [0.5, -1], slopes, 0)
                : new RegressionModel(Loss.Squared, 1, slopes.AsSpan(0, data.Features.Columns), 0);
            AssertSameOnCells(Reloaded(new SavedModel(model, data.Schema)), [.. met, .. usual], reading);
        }
    }

    [Fact]
    public void ACoxGraphSurvivesACalendarYear()
    {
        string rows = string.Concat(
            Enumerable.Range(0, 40).Select(i => $"{2000 + i % 10},{(i % 5 == 0 ? 0 : 1)},{40 - 3 * (i % 10) + i % 7}\n")
        );
        var text = new MemoryStream(Encoding.UTF8.GetBytes($"logRisk,event,time\n{rows}"));
        using DataSet data = DataReader.Read(text, "years.csv", new() { Events = "event" });
        RegressionModel model = data.Fit(new() { Loss = Loss.Cox(), Lambda = 0.01 }).Model;
        double[] times = [0, 20, 25.5, 1000];
        double[] years = [2001, 2007];

        using InferenceSession session = Open(new SavedModel(model, data.Schema), times);
        using var results = session.Run([
            NamedOnnxValue.CreateFromTensor("logRisk", new DenseTensor<double>(years, [2, 1])),
        ]);

        double[] logRisks = Array.ConvertAll(years, year => year * model.Coefficients[0]);
        double[] survival = [.. logRisks.SelectMany(z => times.Select(time => model.Baseline!.Survival(z, time)))];
        Assert.Equal(["prediction", "(logRisk)", "survival"], session.OutputNames);
        Assert.All(results[0].AsEnumerable<double>(), risk => Assert.True(double.IsPositiveInfinity(risk)));
        Assert.Equal(logRisks, results[1].AsEnumerable<double>(), AreClose);
        Assert.Equal(survival, results[2].AsEnumerable<double>(), AreClose);
        Assert.Contains(survival, chance => chance is > 0.1 and < 0.9);
    }

    [Fact]
    public void AStratifiedGraphTakesEachRowsStratum()
    {
        string rows = string.Concat(
            Enumerable
                .Range(0, 40)
                .Select(i => $"{i % 7},{(i % 2 == 0 ? "north" : "south")},1,{1 + i % 11 + i % 2 * 5}\n")
        );
        var text = new MemoryStream(Encoding.UTF8.GetBytes($"dose,site,event,time\n{rows}"));
        using DataSet data = DataReader.Read(text, "sites.csv", new() { Events = "event", Strata = "site" });
        RegressionModel model = data.Fit(new() { Loss = Loss.Cox(), Lambda = 0 }).Model;

        using InferenceSession session = Open(new SavedModel(model, data.Schema), 8);
        using var results = session.Run([
            NamedOnnxValue.CreateFromTensor("dose", new DenseTensor<double>(new double[] { 2, 2, 2 }, [3, 1])),
            NamedOnnxValue.CreateFromTensor(
                "site",
                new DenseTensor<string>((string[])["south", "north", "east"], [3, 1])
            ),
        ]);

        double[] survival = [.. results[2].AsEnumerable<double>()];
        double ExpectedIn(int stratum) => model.BaselinesByStratum![stratum].Survival(2 * model.Coefficients[0], 8);
        Assert.Equal([ExpectedIn(1), ExpectedIn(0)], survival[..2], AreClose);
        Assert.True(survival[0] > survival[1] + 0.2);
        Assert.True(double.IsNaN(survival[2]));
    }

    [Fact]
    public void OnlyACoxModelTakesTimes()
    {
        var saved = new SavedModel(new RegressionModel(Loss.Squared, 0, [1], 0));
        Assert.Contains("Cox", Assert.Throws<ArgumentException>(() => saved.ExportOnnx(Stream.Null, [1])).Message);
    }

    [Fact]
    public void ACustomLossIsRefusedByName()
    {
        var saved = new SavedModel(new RegressionModel(new MLNetTests.HalfSquare(), 0, [1], 0));
        Assert.Contains("half-square", Assert.Throws<ArgumentException>(() => saved.ExportOnnx(Stream.Null)).Message);
    }

    private static NamedOnnxValue Column<T>(string name, Converter<House, T> read) =>
        NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(Array.ConvertAll(New, read), [New.Length, 1]));

    private static InferenceSession Open(SavedModel saved, params double[] times)
    {
        using var stream = new MemoryStream();
        saved.ExportOnnx(stream, times);
        return new InferenceSession(stream.ToArray());
    }

    private static MemoryStream TableOf(string[] cells) =>
        new(Encoding.UTF8.GetBytes($"k,y\n{string.Concat(cells.Select(cell => $"{cell},1\n"))}"));

    private static SavedModel Reloaded(SavedModel saved)
    {
        using var file = new MemoryStream();
        saved.Save(file);
        return SavedModel.Load(new MemoryStream(file.ToArray()));
    }

    /// <summary>A row that a prediction drops for its gap must get NaN.</summary>
    private static void AssertSameOnCells(SavedModel saved, string[] cells, ReadOptions reading)
    {
        using DataSet rows = saved.ReadRows(TableOf(cells), "new.csv", reading);
        int width = saved.Model.Intercepts.Length;
        double[] expected = [.. Enumerable.Repeat(double.NaN, cells.Length * width)];
        foreach ((int row, double[] values) in Means(saved.Model, rows.Features, offsets: default).Chunk(width).Index())
            values.CopyTo(expected, rows.SourceRow(row) * width);

        using InferenceSession session = Open(saved);
        using var results = session.Run([
            NamedOnnxValue.CreateFromTensor("k", new DenseTensor<string>(cells, [cells.Length, 1])),
        ]);
        Assert.Equal(expected, results[0].AsEnumerable<double>(), AreClose);
    }

    private static bool AreClose(double a, double b) =>
        a.Equals(b) || Math.Abs(a - b) <= 1e-12 * Math.Max(1, Math.Abs(a));

    private static double[] Means(RegressionModel model, MatrixOperator rows, ReadOnlyMemory<double> offsets)
    {
        double[] means = new double[rows.Rows * model.Intercepts.Length];
        if (model.Classes.IsEmpty)
            model.Predict(rows, means, offsets.Span);
        else
            model.PredictProbabilities(rows, means);
        return means;
    }

    private static void AssertSame(
        RegressionModel model,
        MatrixOperator rows,
        ReadOnlyMemory<double> offsets,
        InferenceSession session,
        List<NamedOnnxValue> inputs
    )
    {
        using var results = session.Run(inputs);
        Assert.Equal(model.Loss.Ties is null ? ["prediction"] : ["prediction", "logRisk"], session.OutputNames);
        Assert.Equal(Means(model, rows, offsets), results[0].AsEnumerable<double>(), AreClose);
    }
}
