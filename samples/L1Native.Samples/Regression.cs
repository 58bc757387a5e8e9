using L1Native;
using L1Native.IO;

namespace Samples;

/// <summary>The everyday calls: wrap a matrix, fit it, walk a path, and save a model.</summary>
internal static class Regression
{
    public static void Run()
    {
        FitInMemory();
        ChooseLambda();
        string modelPath = Path.GetTempFileName();
        ClassifyAndSave(modelPath);
        File.Delete(modelPath);
    }

    private static void FitInMemory()
    {
        double[] values =

            [
                1,
                2,
                3,
                4, /* second column */
                1,
                -1,
                -1,
                1,
            ],
            y = [3, 5, 7, 9];
        var x = new DenseOperator(values, rows: 4, columns: 2, StorageOrder.ColumnMajor);
        FitResult fit = Lasso.Fit(x, y, new() { LambdaRatio = 0.1 });
        if (fit.Status != SolveStatus.Converged)
            Console.WriteLine($"Stopped short: {fit.Status}");
        ReadOnlySpan<double> coefficients = fit.Model.Coefficients; // 1.8 and 0

        Check.That(
            Check.Distance(coefficients, [1.8, 0]) < 1e-6,
            "a tenth of lambdaMax takes a tenth off the slope of 2"
        );
    }

    private static void ChooseLambda()
    {
        using DataSet data = DataReader.Read("samples/diabetes.csv");
        CrossValidationResult curve = Lasso.Fit(data.Features, data.Target.Span).CrossValidation!;
        FitResult sparser = Lasso.Fit(data.Features, data.Target.Span, new() { Lambda = curve.OneStandardErrorLambda });

        PathResult path = Lasso.Path(data.Features, data.Target.Span, new() { PathCount = 50 });
        PathPoint two = path.Points.First(point => point.Nonzeros == 2);
        string[] firstIn = [.. two.Indices.ToArray().Select(column => data.Schema.FeatureNames[column])]; // bmi and s5

        Check.That(
            sparser.Lambda > curve.BestLambda && sparser.Nonzeros is >= 3 and <= 7,
            $"the one-standard-error model keeps {sparser.Nonzeros} of 10 columns"
        );
        Check.That(firstIn is ["bmi", "s5"], "bmi and s5 enter first, as in the LARS paper");
    }

    private static void ClassifyAndSave(string modelPath)
    {
        using DataSet heart = DataReader.Read("samples/heart_scale.libsvm", new() { TargetIsLabels = true });
        FitResult fit = Lasso.Fit(
            heart.Features,
            heart.Target.Span,
            new() { Loss = Loss.Logistic, LambdaRatio = 0.05 }
        );
        new SavedModel(fit.Model, heart.Schema).Save(new OutputFile(modelPath));

        SavedModel saved = SavedModel.Load(modelPath);
        using DataSet patients = DataReader.ReadForPrediction("samples/heart_scale.libsvm", saved.Schema);
        double[] probabilities = new double[patients.Features.Rows];
        saved.Model.Predict(patients.Features, probabilities);

        double accuracy = probabilities
            .Zip(heart.Target.ToArray(), (probability, label) => Math.Round(probability) == label ? 1.0 : 0)
            .Average();
        Check.That(accuracy > 0.83, $"the saved classifier gets {accuracy:P0} of its training rows right");
    }
}
