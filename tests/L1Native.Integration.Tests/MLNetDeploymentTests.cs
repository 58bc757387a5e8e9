using L1Native.ML;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace L1Native.Integration.Tests;

/// <summary>
/// A fitted pipeline in the rest of ML.NET. scripts/test-packages.sh also loads one in a process without L1Native.
/// </summary>
public class MLNetDeploymentTests
{
    private static readonly Row[] Rows = Draw();
    private static readonly double[][] Matrix = Array.ConvertAll(Rows, row => row.Doubles);

    private readonly MLContext ml = new(seed: 1);

    private IDataView Data => ml.Data.LoadFromEnumerable(Rows);

    [Theory]
    [InlineData("squared", "Features", null)]
    [InlineData("student-t", "Doubles", null)]
    [InlineData("poisson", "Features", "Offset")]
    [InlineData("gamma", "Doubles", "Offset")]
    [InlineData("negative-binomial", "Features", "Offset")]
    [InlineData("cox", "Features", null)]
    [InlineData("logistic", "Features", null)]
    [InlineData("logistic", "Doubles", "Offset")]
    public void ASavedPipelineAndItsGraphScoreAsTheLibraryDoes(string loss, string features, string? offset)
    {
        bool isBinary = loss == "logistic";
        var options = new FitOptions { Loss = Loss.FromName(loss), LambdaRatio = 0.2 };
        var lasso = new LassoEstimator(ml, options)
        {
            FeatureColumn = features,
            LabelColumn = isBinary ? "Flag" : "Amount",
            OffsetColumn = offset,
            EventColumn = loss == "cox" ? "Flag" : null,
        };
        ITransformer fitted = ml.Transforms.CopyColumns("Copy", "Amount").Append(lasso).Fit(Data);

        double[] flags = Array.ConvertAll(Rows, row => row.Flag ? 1.0 : 0);
        double[] offsets = Array.ConvertAll(Rows, row => offset is null ? 0.0 : row.Offset);
        options = options with { Offsets = offsets, Events = loss == "cox" ? flags : null };
        RegressionModel direct = Lasso
            .Fit(Matrix, isBinary ? flags : Array.ConvertAll(Rows, row => (double)row.Amount), options)
            .Model;
        double[] expected = [.. Matrix.Select((row, i) => direct.Predict(row, offsets[i]))];

        string column = isBinary ? "Probability" : "Score";
        AssertNear(expected, Reloaded(fitted).Transform(Data).GetColumn<float>(column));
        AssertNear(expected[..1], RunGraphOnFirstRow(fitted, column));
    }

    [Theory]
    [InlineData("squared", 1.7e9, 200, null)]
    [InlineData("poisson", -1.7e12, 1e5, "Offset")]
    [InlineData("logistic", 1.7e18, 1e11, null)]
    [InlineData("multinomial", 1.7e9, 200, null)]
    public void TimestampsKeepTheirDigitsWhenScoredAndSaved(string loss, double start, double span, string? offset)
    {
        Row[] stamped = Draw();
        foreach (Row row in stamped)
            row.Doubles[0] = start + span * row.Doubles[0];
        IDataView data = ml.Data.LoadFromEnumerable(stamped);
        var lasso = new LassoEstimator(ml, new() { Loss = Loss.FromName(loss), LambdaRatio = 0.1 })
        {
            FeatureColumn = "Doubles",
            LabelColumn = loss switch
            {
                "logistic" => "Flag",
                "multinomial" => "Key",
                _ => "Amount",
            },
            OffsetColumn = offset,
        };
        var fitted = ml.Transforms.Conversion.MapValueToKey("Key", "Kind").Append(lasso).Fit(data);

        RegressionModel model = fitted.LastTransformer.Model;
        double[] Expected(Row row)
        {
            if (model.Classes.IsEmpty)
                return [model.Predict(row.Doubles, offset is null ? 0 : row.Offset)];
            double[] chances = new double[3];
            model.PredictProbabilities(row.Doubles, chances);
            return chances;
        }

        string column = loss == "logistic" ? "Probability" : "Score";
        IEnumerable<float> Scores(IDataView scored) =>
            model.Classes.IsEmpty
                ? scored.GetColumn<float>(column)
                : scored.GetColumn<float[]>(column).SelectMany(row => row);
        AssertNear([.. stamped.SelectMany(Expected)], Scores(fitted.Transform(data)));
        AssertNear([.. stamped.SelectMany(Expected)], Scores(Reloaded(fitted).Transform(data)));
    }

    [Fact]
    public void AModelWithoutItsDataWarnsThatDoublesAreRounded()
    {
        var messages = new List<string>();
        ml.Log += (_, entry) => messages.Add(entry.Message);
        var model = new RegressionModel(Loss.Squared, 0, [1, 2, 3], 0);
        new LassoTransformer(ml, model).Transform(Data);
        Assert.DoesNotContain(messages, message => message.Contains("rounded to Single"));
        new LassoTransformer(ml, model, "Doubles").Transform(Data);
        Assert.Contains(messages, message => message.Contains("rounded to Single"));
    }

    [Theory]
    [InlineData(DataKind.Single, null)]
    [InlineData(DataKind.Single, "Offset")]
    [InlineData(DataKind.Double, null)]
    [InlineData(DataKind.Double, "Offset")]
    public void ThePredictorGivesImportanceByNameFreshOrLoaded(DataKind kind, string? offset)
    {
        var lasso = new LassoEstimator(ml, new() { LambdaRatio = 0.1 })
        {
            FeatureColumn = "Named",
            LabelColumn = "Amount",
            OffsetColumn = offset,
        };
        var fitted = ml
            .Transforms.Concatenate("Named", "Second", "First")
            .Append(ml.Transforms.Conversion.ConvertType("Named", outputKind: kind))
            .Append(lasso)
            .Fit(Data);
        ITransformer loaded = Reloaded(fitted);

        ITransformer[] predictors =
        [
            fitted.LastTransformer.Predictor,
            ((TransformerChain<ITransformer>)loaded).LastTransformer,
        ];
        foreach ((ITransformer whole, ITransformer predictor) in new[] { fitted, loaded }.Zip(predictors))
        {
            var byName = ml.Regression.PermutationFeatureImportance(predictor, whole.Transform(Data), "Amount");
            Assert.Equal(offset is null ? 2 : 3, byName.Count);
            Assert.Equal(
                offset is null ? "First" : "LassoFeatures.First",
                byName.MinBy(feature => feature.Value.RSquared.Mean).Key
            );
        }
    }

    [Fact]
    public void AMulticlassPipelineGivesBackItsLabels()
    {
        var options = new FitOptions { Loss = Loss.Multinomial, LambdaRatio = 0.05 };
        var fitted = ml
            .Transforms.Conversion.MapValueToKey("Label", "Kind")
            .Append(new LassoEstimator(ml, options))
            .Append(ml.Transforms.Conversion.MapKeyToValue("Answer", "PredictedLabel"))
            .Fit(Data);

        string[] kinds = [.. Rows.Select(row => row.Kind).Distinct()];
        RegressionModel direct = Lasso
            .Fit(Matrix, Array.ConvertAll(Rows, row => (double)Array.IndexOf(kinds, row.Kind)), options)
            .Model;
        double[] chances = new double[3];
        direct.PredictProbabilities(Matrix[0], chances);

        using var engine = ml.Model.CreatePredictionEngine<Row, Choice>(Reloaded(fitted));
        Assert.Equal(
            Matrix.Select(row => kinds[(int)direct.Predict(row)]),
            Rows.Select(row => engine.Predict(row).Answer)
        );
        AssertNear(chances, engine.Predict(Rows[0]).Score);
        AssertNear(chances, RunGraphOnFirstRow(fitted, "Score"));
        Assert.InRange(ml.MulticlassClassification.Evaluate(fitted.Transform(Data)).MicroAccuracy, 0.6, 1);
    }

    [Fact]
    public void SlotNamesReachTheModelAndPermutationImportance()
    {
        var lasso = new LassoEstimator(ml, new() { LambdaRatio = 0.1 }) { LabelColumn = "Amount" };
        var fitted = ml.Transforms.Concatenate("Features", "Offset", "Features").Append(lasso).Fit(Data);
        Assert.Equal(["Offset", "Features.1", "Features.2", "Features.3"], fitted.LastTransformer.Model.FeatureNames!);

        IDataView rows = fitted.Transform(Data);
        var bySlot = ml.Regression.PermutationFeatureImportance(fitted.LastTransformer, rows, "Amount");
        var byName = ml.Regression.PermutationFeatureImportance(Reloaded(fitted), rows, "Amount");
        Assert.Equal(1, bySlot.Index().MinBy(feature => feature.Item.RSquared.Mean).Index);
        Assert.Equal(bySlot[1].RSquared.Mean, byName.Values.Min(feature => feature.RSquared.Mean), 0.5);
    }

    [Fact]
    public void PermutationImportanceWorksForClassifiers()
    {
        var binary = new LassoEstimator(ml, new() { Loss = Loss.Logistic, LambdaRatio = 0.1 }) { LabelColumn = "Flag" };
        var areas = ml.BinaryClassification.PermutationFeatureImportance(binary.Fit(Data), Data, "Flag");
        Assert.Equal(0, areas.Index().MinBy(feature => feature.Item.AreaUnderRocCurve.Mean).Index);

        IDataView keyed = ml.Transforms.Conversion.MapValueToKey("Label", "Kind").Fit(Data).Transform(Data);
        LassoTransformer multiclass = new LassoEstimator(ml, new() { Loss = Loss.Multinomial, LambdaRatio = 0.1 }).Fit(
            keyed
        );
        var accuracies = ml.MulticlassClassification.PermutationFeatureImportance(multiclass, keyed);
        Assert.Equal(0, accuracies.Index().MinBy(feature => feature.Item.MicroAccuracy.Mean).Index);
    }

    private static Row[] Draw()
    {
        var random = new Random(1);
        Row DrawRow()
        {
            float[] features = [random.NextSingle(), random.NextSingle(), random.NextSingle()];
            double signal = 3 * features[0] - features[1] + random.NextDouble();
            return new Row
            {
                Features = features,
                Doubles = Array.ConvertAll(features, value => (double)value),
                Offset = random.NextSingle(),
                Amount = (float)Math.Exp(signal / 2),
                Flag = signal + random.NextDouble() > 2,
                Kind = signal switch
                {
                    < 1 => "low",
                    < 2 => "middle",
                    _ => "high",
                },
            };
        }

        return [.. Enumerable.Range(0, 80).Select(_ => DrawRow())];
    }

    private static void AssertNear(double[] expected, IEnumerable<float> actual) =>
        Assert.Equal(expected, actual.Select(value => (double)value), (a, b) =>
            Math.Abs(a - b) <= 1e-4 * Math.Abs(a) + 1e-7
        );

    private ITransformer Reloaded(ITransformer fitted)
    {
        using var stream = new MemoryStream();
        ml.Model.Save(fitted, Data.Schema, stream);
        return new MLContext().Model.Load(stream, out _);
    }

    private float[] RunGraphOnFirstRow(ITransformer fitted, string column)
    {
        static NamedOnnxValue Cell<T>(string name, params T[] values) =>
            NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(values, [1, values.Length]));

        using var stream = new MemoryStream();
        ml.Model.ConvertToOnnx(fitted, Data, stream);
        using var session = new InferenceSession(stream.ToArray());
        Row row = Rows[0];
        NamedOnnxValue[] inputs =
        [
            Cell("Features", row.Features),
            Cell("Doubles", row.Doubles),
            Cell("First", row.First),
            Cell("Second", row.Second),
            Cell("Offset", row.Offset),
            Cell("Amount", row.Amount),
            Cell("Flag", row.Flag),
            Cell("Kind", row.Kind),
        ];
        using var results = session.Run(inputs, [$"{column}.output"]);
        return [.. results[0].AsEnumerable<float>()];
    }

    private sealed class Row
    {
        [VectorType(3)]
        public float[] Features { get; set; } = [];

        [VectorType(3)]
        public double[] Doubles { get; set; } = [];

        public float First => Features[0];

        public float Second => Features[1];

        public float Offset { get; set; }

        public float Amount { get; set; }

        public bool Flag { get; set; }

        public string Kind { get; set; } = "";
    }

    private sealed class Choice
    {
        public string Answer { get; set; } = "";

        public float[] Score { get; set; } = [];
    }
}
