using L1Native.IO;
using L1Native.ML;
using Microsoft.ML;
using Microsoft.ML.Data;
using static L1Native.Integration.Tests.MLNetData;

namespace L1Native.Integration.Tests;

public class MLNetTests
{
    private readonly MLContext ml = new(seed: 1);

    [Fact]
    public void TheRegressionEvaluatorFindsTheKnownLeastSquaresFit()
    {
        IDataView data = Diabetes(ml);
        LassoTransformer fitted = new LassoEstimator(ml, new() { Lambda = 0 }).Fit(data);
        RegressionMetrics metrics = ml.Regression.Evaluate(fitted.Transform(data));
        Assert.Equal(0.517748, metrics.RSquared, 1e-5); // scikit-learn's LinearRegression
    }

    [Fact]
    public void TheBinaryEvaluatorAgreesWithMLNetsOwnLogisticRegression()
    {
        IDataView data = Heart(ml);
        var theirs = ml.BinaryClassification.Trainers.LbfgsLogisticRegression(l1Regularization: 0, l2Regularization: 0);
        var ours = new LassoEstimator(ml, new() { Loss = Loss.Logistic, Lambda = 0 });

        var expected = ml.BinaryClassification.Evaluate(theirs.Fit(data).Transform(data));
        var actual = ml.BinaryClassification.Evaluate(ours.Fit(data).Transform(data));

        Assert.Equal(expected.LogLoss, actual.LogLoss, 1e-4);
        Assert.Equal(expected.AreaUnderRocCurve, actual.AreaUnderRocCurve, 1e-3);
        Assert.Equal(expected.Accuracy, actual.Accuracy, 0.005);
    }

    [Fact]
    public void MLNetsL1WeightIsLambdaTimesTheRows()
    {
        const int Rows = 270;
        IDataView data = Heart(ml);
        var trainer = ml.BinaryClassification.Trainers.LbfgsLogisticRegression(
            l1Regularization: 0.03f * Rows,
            l2Regularization: 0
        );
        var options = new FitOptions
        {
            Loss = Loss.Logistic,
            Lambda = 0.03,
            Standardize = false,
        };

        IReadOnlyList<float> theirs = trainer.Fit(data).Model.SubModel.Weights;
        RegressionModel ours = new LassoEstimator(ml, options).Fit(data).Model;

        Assert.Contains(0, ours.Coefficients.ToArray());
        for (int j = 0; j < theirs.Count; j++)
            Assert.Equal(theirs[j], ours.Coefficients[j], 0.01);
    }

    [Fact]
    public void PipelinesRunInMLNetsCrossValidation()
    {
        var regression = ml
            .Transforms.Categorical.OneHotEncoding("Sex")
            .Append(ml.Transforms.Concatenate("All", "Features", "Sex"))
            .Append(new LassoEstimator(ml, new() { LambdaRatio = 0.01 }) { FeatureColumn = "All" });
        var regressionFolds = ml.Regression.CrossValidate(Diabetes(ml), regression, 3);
        Assert.InRange(regressionFolds.Average(fold => fold.Metrics.RSquared), 0.4, 0.52);

        var classifier = new LassoEstimator(ml, new() { Loss = Loss.Logistic, LambdaRatio = 0.05 });
        var classifierFolds = ml.BinaryClassification.CrossValidate(Heart(ml), classifier, 3);
        Assert.InRange(classifierFolds.Average(fold => fold.Metrics.AreaUnderRocCurve), 0.85, 0.95);
    }

    [Theory, InlineData("squared"), InlineData("poisson"), InlineData("huber")]
    public void WeightedScoresAreTheLibrarysPredictions(string loss)
    {
        IDataView data = Diabetes(ml);
        var options = new FitOptions { Loss = Loss.FromName(loss), LambdaRatio = 0.05 };
        LassoTransformer fitted = new LassoEstimator(ml, options) { WeightColumn = "Age" }.Fit(data);

        FitOptions weighted = options with { Weights = data.GetColumn<double>("Age").ToArray() };
        FitResult direct = Lasso.Fit(Rows(data), Numbers(data, "Label"), weighted);
        AssertScores(direct.Model, fitted, data);
    }

    [Fact]
    public void SparseFeaturesFitAsTheirDenseCopyDoes()
    {
        IDataView data = Diabetes(ml);
        data = ml.Transforms.Categorical.OneHotEncoding("Features", "Age").Fit(data).Transform(data);
        Assert.False(data.GetColumn<VBuffer<float>>("Features").First().IsDense);
        var options = new FitOptions { LambdaRatio = 0.3 };
        LassoTransformer fitted = new LassoEstimator(ml, options).Fit(data);
        Assert.InRange(fitted.Result!.Nonzeros, 5, 50);
        AssertScores(Lasso.Fit(Rows(data), Numbers(data, "Label"), options).Model, fitted, data);
    }

    [Fact]
    public void APredictionEngineScoresOneRow()
    {
        var transformer = new LassoTransformer(ml, new RegressionModel(Loss.Logistic, -1, [2, -0.5], 0));
        using var engine = ml.Model.CreatePredictionEngine<Example, Verdict>(transformer);
        Verdict verdict = engine.Predict(new() { Features = [2, 4] });
        Assert.Equal((1f, true), (verdict.Score, verdict.PredictedLabel));
        Assert.Equal(1 / (1 + Math.Exp(-1)), verdict.Probability, 1e-7);
    }

    [Fact]
    public void MLNetCannotSaveACustomLossButSavedModelCan()
    {
        IDataView data = Diabetes(ml);
        LassoTransformer fitted = new LassoEstimator(ml, new() { Loss = new HalfSquare(), LambdaRatio = 0.1 }).Fit(
            data
        );
        var refusal = Assert.Throws<NotSupportedException>(() =>
            ml.Model.Save(fitted, data.Schema, new MemoryStream())
        );
        Assert.Contains("SavedModel", refusal.Message);

        string path = Path.GetTempFileName();
        new SavedModel(fitted.Model).Save(new OutputFile(path));
        var loaded = new LassoTransformer(ml, SavedModel.Load(path, new HalfSquare()).Model);
        File.Delete(path);
        Assert.Equal(Numbers(fitted.Transform(data), "Score"), Numbers(loaded.Transform(data), "Score"));
    }

    [Fact]
    public void AFitThatStopsShortSaysSo()
    {
        List<string> log = [];
        ml.Log += (_, entry) => log.Add(entry.Message);
        var estimator = new LassoEstimator(ml, new() { LambdaRatio = 0.01, MaxIterations = 0 });
        LassoTransformer fitted = estimator.Fit(Diabetes(ml));
        Assert.Equal(SolveStatus.IterationLimit, fitted.Result!.Status);
        Assert.Contains(log, message => message.Contains("IterationLimit"));
    }

    [Fact]
    public void BadDataIsRefusedWithItsCause()
    {
        static void Refused(string cause, Func<object> action) =>
            Assert.Contains(cause, Assert.Throws<ArgumentException>(action).Message);

        IDataView data = Diabetes(ml);
        IDataView missing = ml.Data.LoadFromEnumerable<Example>([
            new() { Features = [1, 2] },
            new() { Features = [1, float.NaN] },
        ]);
        Refused("no column 'y'", () => new LassoEstimator(ml) { LabelColumn = "y" }.Fit(data));
        Refused("vector of Single", () => new LassoEstimator(ml) { FeatureColumn = "Age" }.Fit(data));
        Refused("must be Boolean", () => new LassoEstimator(ml, new() { Loss = Loss.Logistic }).Fit(data));
        Refused("Loss.Logistic", () => new LassoEstimator(ml).Fit(Heart(ml)));
        Refused("Row 2 ", () => new LassoEstimator(ml).Fit(missing));
        Refused("rows", () => new LassoEstimator(ml).Fit(ml.Data.LoadFromEnumerable<Example>([])));
        Refused("WeightColumn", () => new LassoEstimator(ml, new() { Weights = new double[442] }));
        Refused("10 features, but the model has 1", () =>
            new LassoTransformer(ml, new RegressionModel(Loss.Squared, 0, [1], 0)).Transform(data)
        );
    }

    private static void AssertScores(RegressionModel expected, LassoTransformer actual, IDataView data) =>
        Assert.All(Rows(data).Zip(Numbers(actual.Transform(data), "Score")), pair =>
            Assert.Equal(expected.Predict(pair.First), pair.Second, 1e-2)
        );

    internal sealed class HalfSquare() : CustomLoss("half-square", isConvex: true)
    {
        public override double Value(double z, double target) => (z - target) * (z - target) / 2;

        public override double Slope(double z, double target) => z - target;

        public override double Curvature(double z, double target) => 1;
    }

    private sealed class Example
    {
        [VectorType(2)]
        public float[] Features { get; set; } = [];

        public float Label { get; set; }
    }

    private sealed class Verdict
    {
        public float Score { get; set; }

        public float Probability { get; set; }

        public bool PredictedLabel { get; set; }
    }
}
