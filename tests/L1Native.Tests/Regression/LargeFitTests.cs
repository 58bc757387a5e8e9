using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Regression;

/// <summary>Problems large enough for compact copies, sampled rows, and a stop on the gap alone.</summary>
public class LargeFitTests
{
    [Theory]
    [InlineData("squared", Layout.Dense, 1.0, true)]
    [InlineData("squared", Layout.Sparse, 0.5, false)]
    [InlineData("logistic", Layout.Dense, 0.5, true)]
    [InlineData("logistic", Layout.Sparse, 1.0, true)]
    [InlineData("poisson", Layout.Dense, 1.0, false)]
    [InlineData("huber", Layout.Sparse, 1.0, true)]
    public void DescentMeetsTheOptimalityConditions(string name, Layout layout, double l1Ratio, bool intercept)
    {
        var loss = Loss.FromName(name, name == "huber" ? 0.5 : null);
        Table table = Table.Random(loss, 2000, 1100, seed: 1);
        MatrixOperator x = Matrices.Store(table.X, layout, StorageOrder.ColumnMajor);
        var options = new FitOptions
        {
            Loss = loss,
            LambdaRatio = 0.01,
            L1Ratio = l1Ratio,
            Intercept = intercept,
            Weights = Numbers.Random(2000, 2).Select(u => Math.Max(0, u + 0.8)).ToArray(),
        };

        FitResult fit = Lasso.Fit(x, table.Y, options);
        FitResult tight = Lasso.Fit(x, table.Y, options with { Tolerance = 1e-11 });

        (double minimum, double violation) = table.Judge(tight.Model, options);
        Assert.InRange(violation, 0, 1e-9);
        AssertProved(fit, table.Judge(fit.Model, options).Objective, minimum);
    }

    [Theory]
    [InlineData("squared")]
    [InlineData("logistic")]
    public void EveryPointOfAPathIsProved(string name)
    {
        var options = new FitOptions
        {
            Loss = Loss.FromName(name),
            PathCount = 25,
            MinRatio = 0.02,
        };
        Table table = Table.Random(options.Loss, 1500, 900, seed: 2);

        PathResult path = Lasso.Path(
            Matrices.Store(table.X, Layout.Sparse, StorageOrder.ColumnMajor),
            table.Y,
            options
        );

        Assert.All(path.Points, point => Assert.InRange(point.DualityGap!.Value, 0, 1e-6 * point.Objective));
        PathPoint last = path.Points[^1];
        FitResult tight = table.Fit(options with { Lambda = last.Lambda, Tolerance = 1e-11 });
        AssertProved(last, table.Judge(last.ToModel(), options).Objective, table.Judge(tight.Model, options).Objective);
    }

    /// <summary>
    /// Single moves would crawl along each category's trade with the intercept, for hundreds of sweeps.
    /// </summary>
    [Theory]
    [InlineData("squared", false, 1.0)]
    [InlineData("squared", true, 0.5)]
    [InlineData("poisson", false, 1.0)]
    [InlineData("logistic", true, 1.0)]
    public void CodedCategoriesTakeFewSweeps(string name, bool dropsFirstLevel, double l1Ratio)
    {
        const int Rows = 8000;
        var random = new Random(5);
        int[] levels = [2, 5, 12, 40, 100, 400];
        Matrix<double> x = Matrix<double>.Build.Dense(Rows, levels.Sum());
        for (int category = 0; category < levels.Length; category++)
        {
            int first = levels[..category].Sum();
            for (int i = 0; i < Rows; i++)
                x[i, first + (int)(levels[category] * Math.Sqrt(random.NextDouble()))] = 1;
            if (dropsFirstLevel)
                x.ClearColumn(first);
        }

        Vector<double> signal = 0.3 * x * Vector<double>.Build.Random(x.ColumnCount, 6);
        double Draw(double z) =>
            name == "logistic"
                ? (random.NextDouble() < 1 / (1 + Math.Exp(-z)) ? 1 : 0)
                : Math.Floor(Math.Exp(z) + random.NextDouble());
        var table = new Table(x, [.. signal.Select(Draw)]);
        var options = new FitOptions
        {
            Loss = Loss.FromName(name),
            LambdaRatio = 0.001,
            L1Ratio = l1Ratio,
        };

        FitResult fit = Lasso.Fit(Matrices.Store(x, Layout.Sparse, StorageOrder.ColumnMajor), table.Y, options);

        (double minimum, double violation) = table.Judge(table.Fit(options with { Tolerance = 1e-11 }).Model, options);
        Assert.InRange(violation, 0, 1e-9);
        AssertProved(fit, table.Judge(fit.Model, options).Objective, minimum);
        Assert.InRange(fit.Work.Sweeps, 5, 60);
    }

    /// <summary>A rare column is missing from most samples, and so must make the sample grow.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ASampleOfTallRowsGivesTheExactAnswer(bool hasRareColumns)
    {
        const int Rows = 48_000;
        Matrix<double> x = Matrix<double>.Build.Random(Rows, 130, 3);
        for (int j = 0; j < 5 && hasRareColumns; j++)
        {
            x.ClearColumn(j);
            x[300 + 1000 * j, j] = 200;
        }

        Vector<double> y = x * Vector<double>.Build.Random(130, 4) + Vector<double>.Build.Random(Rows, 5);
        var table = new Table(x, [.. y]);
        var options = new FitOptions { LambdaRatio = 0.001 };

        FitResult fit = table.Fit(options);

        (double minimum, double violation) = table.Judge(table.Fit(options with { Tolerance = 1e-12 }).Model, options);
        Assert.InRange(violation, 0, 1e-9);
        Assert.InRange(fit.Iterations, 2, 12);
        AssertProved(fit, table.Judge(fit.Model, options).Objective, minimum);
    }

    [Fact]
    public void ASampleKeepsTheWeight()
    {
        double[] weights = [.. Numbers.Random(10_000, 1).Select(u => 2 + u)];
        double[] sampled = new double[weights.Length];

        RowSample.Draw(default, share: 0.2, weights, sampled);
        Assert.Equal(weights.Sum(), sampled.Sum(), 1e-8);
        Assert.InRange(sampled.Count(weight => weight > 0), 1800, 2300);

        RowSample.Draw(default, share: 1, weights, sampled);
        Assert.Equal(weights, sampled);
    }

    [Fact]
    public void ASweepVisitsEveryPositionOnce()
    {
        for (int count = 1; count < 200; count++)
        {
            int stride = VisitOrder.StrideFor(count, isSparse: false);
            List<int> visited = [0];
            while (visited.Count < count)
                visited.Add(VisitOrder.Next(visited[^1], stride, count));
            Assert.Equal(Enumerable.Range(0, count), visited.Order());
        }
    }

    internal static void AssertProved(SolveReport report, double objective, double minimum)
    {
        Assert.Equal(SolveStatus.Converged, report.Status);
        Assert.Equal(1, report.Objective / objective, 1e-11);
        Assert.InRange(report.Residuals.Subgradient, 0, report.Tolerance);
        Assert.InRange(
            report.DualityGap!.Value,
            objective - minimum - 1e-13 * Math.Abs(minimum),
            1e-6 * Math.Abs(minimum)
        );
    }
}
