using L1Native.Tests.Distributed;
using L1Native.Tests.Kernels;
using L1Native.Tests.Regression;

namespace L1Native.Tests.Losses;

public class CustomLossTests
{
    private static readonly Plain LogCosh = new(
        "log-cosh",
        (z, y) => Math.Abs(z - y) + Math.Log((1 + Math.Exp(-2 * Math.Abs(z - y))) / 2),
        (z, y) => Math.Tanh(z - y),
        (z, y) => 1 - Math.Pow(Math.Tanh(z - y), 2)
    );

    public static TheoryData<string, bool, bool> Settings =>
        new()
        {
            { "squared", true, false },
            { "squared", false, true },
            { "logistic", true, true },
            { "poisson", true, true },
            { "poisson", false, false },
            { "huber", true, true },
        };

    [Theory]
    [MemberData(nameof(Settings))]
    public void ACopyOfABuiltInLossGivesTheSameFit(string name, bool intercept, bool withExtras)
    {
        Loss builtIn = BuiltIn(name);
        Table table = Table.Random(builtIn, 120, 15, seed: 3);
        var options = new FitOptions
        {
            Loss = builtIn,
            LambdaRatio = 0.05,
            Intercept = intercept,
        };
        if (withExtras)
        {
            double[] weights = [.. Numbers.Random(120, 1).Select(u => Math.Max(0, u + 0.8))];
            options = options with { L1Ratio = 0.5, Weights = weights, Offsets = Numbers.Random(120, 2) };
        }

        FitResult expected = table.Fit(options);
        FitResult actual = table.Fit(options with { Loss = Copy(builtIn) });

        Assert.Equal(CertificateKind.Convex, actual.Certificate.Kind);
        Assert.Equal(1, actual.LambdaMax / expected.LambdaMax, 1e-7);
        Assert.Equal(1, actual.Objective / expected.Objective, 1e-7);
        double[] row = table.X.Row(0).ToArray();
        Assert.Equal(expected.Model.PredictLinear(row), actual.Model.PredictLinear(row), 1e-3);
    }

    [Theory]
    [InlineData("squared")]
    [InlineData("poisson")]
    public void PathsAndCrossValidationMatchTheBuiltInLoss(string name)
    {
        Loss builtIn = BuiltIn(name);
        Table table = Table.Random(builtIn, 100, 12, seed: 5);
        var options = new FitOptions
        {
            Loss = builtIn,
            PathCount = 20,
            Offsets = Numbers.Random(100, 2),
        };
        FitOptions custom = options with { Loss = Copy(builtIn) };

        double[] Objectives(FitOptions given) =>
            [.. Lasso.Path(table.Dense, table.Y, given).Points.Select(point => point.Objective)];
        double[] Scores(FitOptions given) => [.. table.Fit(given).CrossValidation!.Points.Select(point => point.Score)];
        Sample.AssertClose(Objectives(options), Objectives(custom), 1e-7);
        Sample.AssertClose(Scores(options), Scores(custom), 1e-4);
    }

    [Theory]
    [InlineData(1e-6, 0)]
    [InlineData(1, 0)]
    [InlineData(1, 1e6)]
    [InlineData(1e4, -1e7)]
    public void TheDefaultToleranceSuitsAnyUnits(double scale, double shift)
    {
        Table plain = Table.Random(Loss.Squared, 80, 10, seed: 7);
        Table moved = plain with { Y = [.. plain.Y.Select(y => scale * y + shift)] };
        var options = new FitOptions { LambdaRatio = 0.1 };

        FitResult squared = moved.Fit(options with { Loss = Copy(Loss.Squared) });
        Assert.Equal(SolveStatus.Converged, squared.Status);
        Assert.Equal(1, squared.Objective / (scale * scale * plain.Fit(options).Objective), 1e-7);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void ALossWithFlatTailsMeetsTheOptimalityConditions(double scale)
    {
        Table plain = Table.Random(Loss.Squared, 150, 8, seed: 9);
        Table table = plain with { Y = [.. plain.Y.Select(y => scale * y)] };
        FitResult fit = table.Fit(
            new()
            {
                Loss = LogCosh,
                LambdaRatio = 0.1,
                Standardize = false,
                Tolerance = 1e-9,
            }
        );

        Assert.Equal(SolveStatus.Converged, fit.Status);
        double[] slopes = [.. table.X.ToRowArrays().Select((row, i) => Math.Tanh(fit.Model.Predict(row) - table.Y[i]))];
        Assert.Equal(0, slopes.Average(), 1e-7);
        for (int j = 0; j < table.X.ColumnCount; j++)
        {
            double gradient = table.X.Column(j).Zip(slopes, (entry, slope) => entry * slope).Average();
            Assert.InRange(Objectives.Formulas.Violation(fit.Model.Coefficients[j], gradient, fit.Lambda), 0, 1e-6);
        }
    }

    [Theory]
    [InlineData(Method.Auto, CertificateKind.Strong)]
    [InlineData(Method.Pgn2cm, CertificateKind.Weak)]
    public void ANonconvexLossGetsALocalCertificate(Method method, CertificateKind kind)
    {
        Table table = Table.Random(Loss.StudentT(1), 100, 6, seed: 11);
        var options = new FitOptions
        {
            Loss = Loss.StudentT(1),
            Lambda = 0.02,
            Starts = 1,
            Method = method,
        };

        FitResult fit = table.Fit(options with { Loss = Copy(options.Loss) });

        Assert.Equal(kind, fit.Certificate.Kind);
        Assert.Equal(1, fit.Objective / table.Fit(options).Objective, 1e-6);
        FitOptions manyStarts = options with { Loss = Copy(options.Loss), Starts = 5 };
        Assert.Contains("many starts", Assert.Throws<ArgumentException>(() => table.Fit(manyStarts)).Message);
    }

    [Theory]
    [InlineData("squared")]
    [InlineData("poisson")]
    public void AConstantTargetGivesZeroCoefficients(string name)
    {
        Table table = Table.Random(Loss.Squared, 30, 4, seed: 1) with { Y = [.. Enumerable.Repeat(3.0, 30)] };
        FitResult fit = table.Fit(new() { Loss = Copy(BuiltIn(name)) });

        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.Equal(0, fit.Nonzeros);
        Assert.Equal(3, fit.Model.Predict(new double[4]), 1e-8);
    }

    [Fact]
    public void ThePapersFormTakesACustomLoss()
    {
        Problem problem = Problem.Generate(256, 6, 20, seed: 1);
        double Minimum(Loss loss) =>
            L1Solver.Minimize(new Problem(problem.Operator, problem.Target, loss, 0.05)).Objective;
        Assert.Equal(1, Minimum(Copy(Loss.Huber(0.2))) / Minimum(Loss.Huber(0.2)), 1e-8);
    }

    [Fact]
    public void ShardsGiveTheSameFit()
    {
        Sample sample = Sample.Of("squared").With(options => options with { Loss = LogCosh, LambdaRatio = 0.1 });
        Assert.Equal(1, sample.Fit([30, 70]).Objective / sample.Fit().Objective, 1e-7);
    }

    [Fact]
    public void ACheckpointResumesOnlyWithTheSameLoss()
    {
        string file = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
        Sample sample = Sample
            .Of("squared")
            .With(options => options with { Loss = Copy(Loss.Huber(1)), PathCount = 8, Checkpoint = file });
        try
        {
            PathResult first = sample.Path();
            PathResult resumed = sample.Path();
            Assert.Equal(Sample.Numbers(first), Sample.Numbers(resumed));
            Assert.Same(sample.Options.Loss, resumed.Loss);

            Sample retuned = sample.With(options => options with { Loss = Copy(Loss.Huber(2)) });
            Assert.Contains("custom loss's values", Assert.Throws<ArgumentException>(retuned.Path).Message);
        }
        finally
        {
            File.Delete(file);
        }
    }

    [Fact]
    public void TheDerivativeCheckCatchesEachMistake()
    {
        Assert.True(DerivativeCheck.OfLoss(LogCosh, z: 0.3, target: 1).Passed);

        var wrongSlope = new Plain("wrong", LogCosh.Value, (z, y) => z - y, (_, _) => 1);
        Assert.True(DerivativeCheck.OfLoss(wrongSlope, 0.3, 1) is { GradientError: > 0.1, HessianError: < 1e-6 });

        var wrongCurvature = new Plain("wrong", LogCosh.Value, LogCosh.Slope, (_, _) => 1);
        Assert.True(DerivativeCheck.OfLoss(wrongCurvature, 0.3, 1) is { GradientError: < 1e-6, HessianError: > 0.1 });
    }

    [Theory]
    [InlineData("huber")]
    [InlineData(" ")]
    public void ABuiltInOrBlankNameIsRefused(string name) =>
        Assert.Throws<ArgumentException>(() => new Plain(name, LogCosh.Value, LogCosh.Slope, LogCosh.Curvature));

    private static Loss BuiltIn(string name) => Loss.FromName(name, name == "huber" ? 0.5 : null);

    private static Plain Copy(Loss loss) =>
        new(
            "my-" + loss.Name,
            (z, y) => loss.Evaluate(z, y).Value,
            (z, y) => loss.Evaluate(z, y).Slope,
            (z, y) => loss.Evaluate(z, y).Curvature,
            loss.IsConvex,
            loss.Mean
        );

    private sealed class Plain(
        string name,
        Func<double, double, double> value,
        Func<double, double, double> slope,
        Func<double, double, double> curvature,
        bool isConvex = true,
        Func<double, double>? mean = null
    ) : CustomLoss(name, isConvex)
    {
        public override double Value(double z, double target) => value(z, target);

        public override double Slope(double z, double target) => slope(z, target);

        public override double Curvature(double z, double target) => curvature(z, target);

        public override double InverseLink(double z) => mean?.Invoke(z) ?? z;
    }
}
