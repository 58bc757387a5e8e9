using L1Native.Tests.Objectives;
using MathNet.Numerics.Statistics;

namespace L1Native.Tests.DefaultJob;

/// <summary>The default job's curve and choice, against plain fits at given lambdas.</summary>
public class CurveTests
{
    private const int Rows = 120;

    /// <summary>The median size of a standard normal variable.</summary>
    private const double NormalMedian = 0.6744897501960817;

    [Theory]
    [MemberData(nameof(Study.EveryLoss), MemberType = typeof(Study))]
    public void TheCurveAndItsErrorsAreThoseOfSeparateFits(string loss, int seed)
    {
        Study study = Study.Draw(loss, Rows, seed);
        FitResult fit = study.Fit();
        CrossValidationResult curve = fit.CrossValidation!;
        Assert.Equal(study.LeastLoss(fit.Model.Loss) / Rows, curve.LeastLoss, 1e-9);

        // Near the top, a nonconvex loss has two minima, and a lone fit may find the other.
        IEnumerable<CrossValidationPoint> checkedPoints = curve.Points.Where(
            (point, place) => point.Lambda == fit.Lambda || (place % 10 == 0 && (fit.Model.Loss.IsConvex || place > 40))
        );
        foreach (CrossValidationPoint point in checkedPoints)
        {
            Study fixedLambda = study.With(options => options with { Loss = fit.Model.Loss, Lambda = point.Lambda });
            double[] halfDeviances = HalfDeviances(fixedLambda);
            double error = halfDeviances.StandardDeviation() / Math.Sqrt(Study.Folds);
            double tolerance = loss == "tukey" ? 0.02 : 1e-3;
            Assert.Equal(1, (point.Score - curve.LeastLoss) / halfDeviances.Average(), tolerance);
            Assert.Equal(1, point.StandardError / error, 5 * tolerance);
        }

        CrossValidationPoint best = curve.Points.MinBy(point => point.Score);
        CrossValidationPoint sparser = curve.Points.First(point => point.Score <= best.Score + best.StandardError);
        Assert.Equal((best.Lambda, sparser.Lambda), (fit.Lambda, curve.OneStandardErrorLambda));
    }

    [Theory]
    [MemberData(nameof(Study.EveryLoss), MemberType = typeof(Study))]
    public void OnNewRowsTheModelIsAsGoodAsTheBestOfAWideGrid(string loss, int seed)
    {
        const int Training = 300;
        Study all = Study.Draw(loss, Training + 1000, seed);
        Study fresh = all.Where(row => row >= Training);
        foreach (double l1Ratio in (double[])[1, 0.3, 0])
        {
            Study study = all.Where(row => row < Training).With(options => options with { L1Ratio = l1Ratio });
            FitResult fit = study.Fit();
            double[] wide = [.. Enumerable.Range(-20, 120).Select(k => fit.LambdaMax * Math.Pow(10, -k / 10.0))];
            FitResult thorough = study.With(options => options with { Lambdas = wide, KeepPath = true }).Fit();

            IEnumerable<PathPoint> points = thorough.CrossValidation!.Path!.Points;
            double[] losses = [.. points.Select(point => fresh.TotalLoss(point.ToModel()))];
            double own = fresh.TotalLoss(fit.Model);
            double ShareLostTo(double other) => (own - other) / (losses[0] - other);

            // The two grids' nearest lambdas differ by up to an eighth.
            Assert.InRange(ShareLostTo(fresh.TotalLoss(thorough.Model)), -1, 0.02);

            // No choice from the training rows can quite match one that is made with hindsight.
            Assert.InRange(ShareLostTo(losses.Min()), -1, 0.1);
        }
    }

    /// <summary>For each fold, the mean over its rows.</summary>
    private static double[] HalfDeviances(Study study)
    {
        int[] folds = [.. Enumerable.Range(0, Study.Folds)];
        Study[] training = Array.ConvertAll(folds, fold => study.Where(row => row % Study.Folds != fold));
        Study[] heldOut = Array.ConvertAll(folds, fold => study.Where(row => row % Study.Folds == fold));
        RegressionModel[] models = Array.ConvertAll(training, part => part.Fit().Model);
        if (study.Options.Loss.IsRobust)
            return ClippedLosses(heldOut, models);

        // A survival fold's loss is what its rows add to the training rows'.
        double Excess(int fold) =>
            study.Options.Loss.Name == "cox"
                ? study.TotalLoss(models[fold]) - training[fold].TotalLoss(models[fold])
                : heldOut[fold].TotalLoss(models[fold]) - heldOut[fold].LeastLoss(models[fold].Loss);
        return Array.ConvertAll(folds, fold => Excess(fold) / heldOut[fold].Y.Length);
    }

    /// <summary>Residuals are clipped at three times their root mean square under biweights.</summary>
    private static double[] ClippedLosses(Study[] heldOut, RegressionModel[] models)
    {
        double[][] byFold =
        [
            .. heldOut.Zip(models, (part, model) =>
                part.Predict(model).Zip(part.Y, (z, y) => Math.Abs(z - y)).ToArray()
            ),
        ];
        double[] sizes = [.. byFold.SelectMany(fold => fold).Order()];
        static double Deviation(double[] sorted) => sorted[(sorted.Length - 1) / 2] / NormalMedian;
        double reach = 6 * Deviation(Array.FindAll(sizes, size => size <= 3 * Deviation(sizes)));
        double Biweight(double size) => Math.Pow(Math.Max(0, 1 - Math.Pow(size / reach, 2)), 2);
        double limit = 3 * Math.Sqrt(sizes.Sum(size => Biweight(size) * size * size) / sizes.Sum(Biweight));

        Loss loss = models[0].Loss;
        return Array.ConvertAll(byFold, fold => fold.Average(size => Formulas.Value(loss, Math.Min(size, limit), 0)));
    }
}
