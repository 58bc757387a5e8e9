using L1Native.Tests.Families;
using L1Native.Tests.Regression;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Service;

/// <summary>A convex fit is converged only if its gap proves that.</summary>
public class ProofTests
{
    [Theory]
    [InlineData(1e6, 1)]
    [InlineData(1e14, 1)]
    [InlineData(1e6, 0)]
    [InlineData(1e14, 0)]
    [InlineData(1e20, 0)]
    [InlineData(-1e20, 0)]
    public void NoClaimAboutAFarCellIsContradictedByAFeasiblePoint(double far, double factor)
    {
        Table table = Table.Random(Loss.Logistic, 300, 3, seed: 1);
        table.X.SetColumn(0, 10 * table.X.Column(0));
        table.Y[0] = far > 0 ? 1 : 0;
        var options = new FitOptions
        {
            Loss = Loss.Logistic,
            Lambda = 0.01,
            Standardize = false,
            PenaltyFactors = new[] { factor, 1, 1 },
        };
        RegressionModel feasible = table.Fit(options).Model;
        table.X[0, 0] = far;
        double ceiling = table.Judge(feasible, options).Objective;

        FitResult fit = table.Fit(options);

        Assert.InRange(fit.Objective - fit.DualityGap!.Value, double.NegativeInfinity, ceiling * (1 + 1e-9));
        if (fit.Status == SolveStatus.Converged || far == 1e6)
        {
            Assert.Equal(SolveStatus.Converged, fit.Status);
            Assert.InRange(fit.DualityGap.Value, 0, 1e-6 * fit.Objective);
            return;
        }

        Assert.NotEqual(SolveStatus.Unbounded, fit.Status);
        Assert.Equal((CertificateKind.None, fit.Status), (fit.Certificate.Kind, fit.Model.Status));
        Assert.Contains(fit.Warnings, warning => warning.Contains("row 1, column 1", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("squared")]
    [InlineData("logistic")]
    [InlineData("poisson")]
    [InlineData("huber")]
    public void TheGapThatIsAskedForIsProvedAndHolds(string name)
    {
        var loss = Loss.FromName(name);
        Table table = Table.Random(loss, 300, 800, seed: 2, correlation: 0.9);
        var options = new FitOptions { Loss = loss, LambdaRatio = 0.05 };
        FitResult loose = table.Fit(options with { GapTolerance = 0.1 });
        FitResult tight = table.Fit(options with { GapTolerance = 1e-11 });

        Assert.Equal((SolveStatus.Converged, SolveStatus.Converged), (loose.Status, tight.Status));
        Assert.InRange(tight.DualityGap!.Value, 0, 1e-11 * Math.Abs(tight.Objective));
        Assert.InRange(loose.DualityGap!.Value, loose.Objective - tight.Objective, 0.1 * Math.Abs(loose.Objective));

        // A factorisation does the work of many sweeps.
        static (long, long) WorkOf(FitResult fit) => (fit.Work.Factorizations, fit.Work.Sweeps);
        Assert.True(WorkOf(loose).CompareTo(WorkOf(tight)) < 0, "A loose gap saved no work.");
    }

    [Fact]
    public void AGapThatCannotBeUsedIsRefusedOrNoted()
    {
        var options = new FitOptions { Lambda = 1, GapTolerance = 1e-3 };
        string Refusal(FitOptions bad) => Assert.ThrowsAny<ArgumentException>(() => Table.Diabetes.Fit(bad)).Message;

        Assert.Contains("not both", Refusal(options with { Tolerance = 1e-3 }));
        Assert.Contains("between 0 and 1", Refusal(options with { GapTolerance = 0 }));
        Assert.Contains(
            "no effect",
            Assert.Single(Table.Diabetes.Fit(options with { Shape = PenaltyShape.Mcp }).Warnings)
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void AWideCoxFitUnderBoundsTakesFewFactorisations(int seed)
    {
        var random = new Random(seed);
        Matrix<double> x = Matrix<double>.Build.Random(100, 300, new Normal(0, 1, random));
        double[] times =
        [
            .. x.EnumerateRows().Select(row => Exponential.Sample(random, Math.Exp(row.Take(5).Sum() / 2))),
        ];
        var options = new FitOptions
        {
            Loss = Loss.Cox(),
            Events = Array.ConvertAll(times, _ => random.NextDouble() < 0.7 ? 1.0 : 0),
            LowerBounds = new[] { -1.0 },
            UpperBounds = new[] { 1.0 },
        };

        FitResult fit = new Cohort(x, times, options).Fit(lambdaRatio: 0.01);

        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.InRange(fit.Work.Factorizations, 0, 200);
    }
}
