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
        WalkAPath();

        string modelPath = Path.GetTempFileName();
        ClassifyAndSave(modelPath);
        File.Delete(modelPath);
    }

    private static void FitInMemory()
    {
        double[] values = [1, 2, 3, 4, 1, -1, -1, 1]; // the first column, then the second
        var x = new DenseOperator(values, rows: 4, columns: 2, StorageOrder.ColumnMajor);
        double[] y = [3, 5, 7, 9];

        FitResult fit = Lasso.Fit(x, y, new() { LambdaRatio = 0.1 });
        if (fit.Status != SolveStatus.Converged)
            Console.WriteLine($"Stopped short: {fit.Status}");
        ReadOnlySpan<double> coefficients = fit.Model.Coefficients; // 1.8 and 0

        double error = Check.Distance(coefficients, [1.8, 0]);
        Check.That(error < 1e-6, "a tenth of lambdaMax takes a tenth off the slope of 2");
    }

    private static void ChooseLambda()
    {
        using DataSet data = DataReader.Read("samples/diabetes.csv");
        FitResult best = Lasso.Fit(data.Features, data.Target.Span);

        double largerLambda = best.CrossValidation!.OneStandardErrorLambda;
        FitResult sparser = Lasso.Fit(data.Features, data.Target.Span, new() { Lambda = largerLambda });

        Check.That(
            sparser.Lambda > best.CrossValidation.BestLambda && sparser.Nonzeros is >= 3 and <= 7,
            $"the one-standard-error model keeps {sparser.Nonzeros} of 10 columns"
        );
    }

    private static void WalkAPath()
    {
        using DataSet data = DataReader.Read("samples/diabetes.csv");

        PathResult path = Lasso.Path(data.Features, data.Target.Span, new() { PathCount = 50 });
        int[] firstTwo = path.Points.First(point => point.Nonzeros == 2).Indices.ToArray();
        string[] names = [.. firstTwo.Select(column => data.Schema.FeatureNames[column])]; // bmi and s5

        Check.That(names is ["bmi", "s5"], "bmi and s5 enter first, as in the LARS paper");
    }

    private static void ClassifyAndSave(string modelPath)
    {
        using DataSet heart = DataReader.Read("samples/heart_scale.libsvm", new() { TargetIsLabels = true });
        var options = new FitOptions { Loss = Loss.Logistic, LambdaRatio = 0.05 };
        FitResult fit = Lasso.Fit(heart.Features, heart.Target.Span, options);
        new SavedModel(fit.Model, heart.Schema).Save(new OutputFile(modelPath));

        SavedModel saved = SavedModel.Load(modelPath);
        using DataSet patients = saved.ReadRows("samples/heart_scale.libsvm");
        double[] probabilities = new double[patients.Features.Rows];
        saved.Model.Predict(patients.Features, probabilities);

        double accuracy = Accuracy(probabilities, heart.Target.Span);
        Check.That(accuracy > 0.83, $"the saved classifier gets {accuracy:P0} of its training rows right");
    }

    private static double Accuracy(double[] probabilities, ReadOnlySpan<double> labels)
    {
        int right = 0;
        for (int row = 0; row < labels.Length; row++)
        {
            if (Math.Round(probabilities[row]) == labels[row])
                right++;
        }

        return (double)right / labels.Length;
    }
}
