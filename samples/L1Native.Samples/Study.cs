using L1Native;
using L1Native.IO;

namespace Samples;

/// <summary>A fit with all that a reviewer asks for: honest scores, intervals and stability.</summary>
internal static class Study
{
    public static void Run()
    {
        using DataSet data = DataReader.Read("samples/diabetes.csv");
        FitResult fit = data.Fit(new() { Holdout = 0.4, Stability = 100 });
        foreach (CoefficientInterval interval in fit.Holdout!.Intervals)
        {
            string name = data.Schema.FeatureNames[interval.Column];
            double share = fit.Stability!.Shares.Span[interval.Column];
            Console.WriteLine($"{name}: {interval.Low:G3} to {interval.High:G3}, chosen {share:P0} of the time");
        }

        CoefficientInterval bmi = fit.Holdout.Intervals.Single(each => data.Schema.FeatureNames[each.Column] == "bmi");
        Check.That(
            bmi.Low > 0,
            "on rows that did not choose it, a higher body mass index goes with faster progression"
        );
    }
}
