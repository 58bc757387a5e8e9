using L1Native;
using L1Native.IO;

namespace Samples;

/// <summary>The everyday calls: fit a matrix, choose lambda, walk a path, and save a model.</summary>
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
        double[][] x =
        [
            [1, 1],
            [2, -1],
            [3, -1],
            [4, 1],
        ];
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
        FitResult best = data.Fit(new() { KeepPath = true });
        Console.WriteLine($"{best.ExplainedDeviance:P0} explained by {best.Model}");

        RegressionModel sparser = best.CrossValidation!.OneStandardErrorModel!;
        IReadOnlyDictionary<string, double> byName = sparser.CoefficientsByName();

        int kept = byName.Values.Count(coefficient => coefficient != 0);
        Check.That(
            kept is >= 3 and <= 7 && byName["bmi"] > 0,
            $"the one-standard-error model keeps {kept} of 10 columns"
        );
    }

    private static void WalkAPath()
    {
        using DataSet data = DataReader.Read("samples/diabetes.csv");

        PathResult path = data.Path(new() { PathCount = 50 });
        RegressionModel halfway = path.ModelAt(path.LambdaMax / 2);
        int[] firstTwo = path.Points.First(point => point.Nonzeros == 2).Indices.ToArray();
        string[] names = [.. firstTwo.Select(column => data.Schema.FeatureNames[column])]; // bmi and s5

        Check.That(names is ["bmi", "s5"], "bmi and s5 enter first, as in the LARS paper");
        Check.That(halfway.CoefficientsByName()["s5"] > 0, $"at half of lambdaMax the model is {halfway}");
    }

    private static void ClassifyAndSave(string modelPath)
    {
        using DataSet heart = DataReader.Read("samples/heart_scale.libsvm", new() { TargetIsLabels = true });
        FitResult fit = heart.Fit(new() { Loss = Loss.Logistic, LambdaRatio = 0.05 });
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
