using L1Native;
using L1Native.IO;

namespace Samples;

/// <summary>
/// A loss of one's own, which makes a prediction that is too low cost more than one that is too high.
/// </summary>
internal static class OwnLoss
{
    public static void Run()
    {
        using DataSet data = DataReader.Read("samples/diabetes.csv");
        string path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());

        var loss = new Expectile(level: 0.9);
        DerivativeCheck check = DerivativeCheck.OfLoss(loss, z: 1, target: 3);
        FitResult fit = Lasso.Fit(data.Features, data.Target.Span, new() { Loss = loss });

        new SavedModel(fit.Model, data.Schema).Save(new OutputFile(path));
        SavedModel saved = SavedModel.Load(path, loss);

        File.Delete(path);
        double[] predictions = new double[data.Features.Rows];
        saved.Model.Predict(data.Features, predictions);
        double[] residuals = [.. data.Target.ToArray().Zip(predictions, (target, prediction) => target - prediction)];
        double shareAbove = residuals.Sum(residual => Math.Max(0, -residual)) / residuals.Sum(Math.Abs);

        Check.That(check.Passed, "the derivatives match finite differences");
        Check.That(
            Math.Abs(shareAbove - 0.9) < 1e-3,
            $"{shareAbove:P1} of the error comes from predictions that are too high"
        );
    }
}

internal sealed class Expectile(double level) : CustomLoss("expectile", isConvex: true)
{
    public override double Value(double z, double target) => Slope(z, target) * (z - target) / 2;

    public override double Slope(double z, double target) => Curvature(z, target) * (z - target);

    public override double Curvature(double z, double target) => z < target ? level : 1 - level;
}
