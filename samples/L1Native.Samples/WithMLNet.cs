using L1Native;
using L1Native.ML;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Samples;

/// <summary>The lasso as the last step of an ML.NET pipeline, scored by ML.NET's evaluator.</summary>
internal static class WithMLNet
{
    public static void Run()
    {
        var ml = new MLContext(seed: 1);
        TextLoader.Column[] columns = [new("Features", DataKind.Single, 0, 9), new("Label", DataKind.Single, 10)];
        IDataView data = ml.Data.LoadFromTextFile("samples/diabetes.csv", columns, ',', hasHeader: true);
        var split = ml.Data.TrainTestSplit(data, testFraction: 0.3);

        var lasso = new LassoEstimator(ml, new() { Loss = Loss.Huber() });
        var pipeline = ml.Transforms.ReplaceMissingValues("Features").Append(lasso);
        TransformerChain<LassoTransformer> trained = pipeline.Fit(split.TrainSet);
        RegressionMetrics metrics = ml.Regression.Evaluate(trained.Transform(split.TestSet));
        FitResult fit = trained.LastTransformer.Result!;

        Check.That(
            fit.Status == SolveStatus.Converged && metrics.RSquared > 0.35,
            $"{fit.Nonzeros} columns give a held-out R squared of {metrics.RSquared:F2}"
        );

        using var stream = new MemoryStream();
        ml.Model.Save(trained, data.Schema, stream);
        ITransformer loaded = ml.Model.Load(stream, out _);

        RegressionMetrics again = ml.Regression.Evaluate(loaded.Transform(split.TestSet));
        Check.That(again.RSquared == metrics.RSquared, "the pipeline scores the same after it is saved and loaded");
    }
}
