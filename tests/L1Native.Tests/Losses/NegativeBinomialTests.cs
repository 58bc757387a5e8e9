using L1Native.Tests.Distributed;
using MathNet.Numerics.Distributions;

namespace L1Native.Tests.Losses;

/// <summary>
/// The references come from glm.nb and glm in R, with MASS 7.3-58.2 and a convergence limit of 1e-13.
/// </summary>
public class NegativeBinomialTests
{
    private static readonly double[] Counts =
    [
        .. "0 2 4 10 9 0 0 23 2 4 2 3 0 1 7 3 7 3 6 10 2 2 8 3 2 10 5 2 1 0 1 16 8 0 15 12 2 1 2 5"
            .Split()
            .Select(double.Parse),
    ];

    private static readonly double[][] Rows =
    [
        .. Enumerable.Range(0, 40).Select(i => new double[] { i % 5, i % 3 == 0 ? 1 : 0 }),
    ];

    private static readonly FitOptions Estimating = new() { Loss = Loss.NegativeBinomial() };

    [Theory]
    [InlineData("plain", 1.3729297805587, 1.551793029616, 0.12271307725922, -0.87766614632328, 44.723109537994)]
    [InlineData("exposure", 1.7482920352745, 0.66622407953212, 0.13131786467031, -0.94692913821502, 44.721872828359)]
    [InlineData("weights", 1.2067855119529, 1.6850542620219, 0.072579195710995, -0.77028018703453, 67.381889449246)]
    [InlineData("given", 0.7, 1.5396634723788, 0.13041314080665, -0.89196384885051, 28.687756671831)]
    public void WithoutAPenaltyItIsRsFit(
        string kind,
        double theta,
        double intercept,
        double a,
        double b,
        double deviance
    )
    {
        double[] offsets = [.. Enumerable.Range(0, 40).Select(i => kind == "exposure" ? Math.Log(1 + i % 4) : 0)];
        double[] weights = [.. Enumerable.Range(0, 40).Select(i => kind == "weights" ? 1.0 + i % 2 : 1)];
        Loss loss = Loss.NegativeBinomial(kind == "given" ? theta : null);

        RegressionModel model = Lasso
            .Fit(
                Rows,
                Counts,
                new()
                {
                    Loss = loss,
                    Lambda = 0,
                    Offsets = offsets,
                    Weights = weights,
                }
            )
            .Model;

        double[] means = [.. Rows.Select((row, i) => model.Predict(row, offsets[i]))];
        double ownDeviance = weights.Sum() * Score.Deviance(model.Loss).Measure(means, Counts, weights);
        Sample.AssertClose(
            [theta, intercept, a, b, deviance],
            [model.Loss.Parameter!.Value, model.Intercept, .. model.Coefficients, ownDeviance],
            1e-6
        );
    }

    [Fact]
    public void OneThetaServesTheDefaultFitAPathAndAnyLambda()
    {
        Loss[] used =
        [
            Lasso.Fit(Rows, Counts, Estimating).Model.Loss,
            Lasso.Fit(Rows, Counts, Estimating with { LambdaRatio = 0.9 }).Model.Loss,
            Lasso.Path(Rows, Counts, Estimating).Loss,
        ];

        Assert.All(used, loss => Assert.Equal(1.3729297805587, loss.Parameter!.Value, 1e-6));
    }

    [Theory]
    [InlineData(0.5, 3, 1)]
    [InlineData(4, 10, 2)]
    [InlineData(2, 1e6, 3)]
    public void OnWideDataTheEstimateIsNearTheTruth(double theta, double mean, int seed)
    {
        var random = new Random(seed);
        double[][] x = [.. Enumerable.Range(0, 500).Select(_ => Normal.Samples(random, 0, 1).Take(600).ToArray())];
        double Draw(double[] row) =>
            Poisson.Sample(random, Gamma.Sample(random, theta, theta / mean / Math.Exp(0.5 * (row[0] - row[1]))));

        FitResult fit = Lasso.Fit(x, Array.ConvertAll(x, Draw), Estimating with { LambdaRatio = 0.2 });

        Assert.Equal(CertificateKind.Convex, fit.Certificate.Kind);
        Assert.InRange(fit.Model.Loss.Parameter!.Value / theta, 1 / 1.4, 1.4);
    }

    [Fact]
    public void CountsThatVaryLittleGivePoissonsFitAndSaySo()
    {
        double[] steady = [.. Rows.Select((row, i) => 10 + 3 * row[0] + i % 2)];

        FitResult fit = Lasso.Fit(Rows, steady, Estimating with { Lambda = 0.1 });

        FitResult poisson = Lasso.Fit(Rows, steady, new() { Loss = Loss.Poisson, Lambda = 0.1 });
        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.Contains("The poisson loss will do", Assert.Single(fit.Warnings));
        Sample.AssertClose(poisson.Model.Coefficients.ToArray(), fit.Model.Coefficients.ToArray(), 1e-3);
    }

    [Fact]
    public void OnlyAFitCanEstimateTheta()
    {
        Assert.Contains(
            "needs its parameter",
            Assert.Throws<ArgumentException>(() => Loss.NegativeBinomial().Evaluate(0, 1)).Message
        );
        Assert.Contains(
            "theta must be positive",
            Assert.Throws<ArgumentException>(() => Loss.NegativeBinomial(0)).Message
        );
    }
}
