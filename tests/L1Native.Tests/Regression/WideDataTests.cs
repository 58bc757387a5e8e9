using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Regression;

/// <summary>Jobs so wide that most gradients are only estimated, from earlier ones or from rounded columns.</summary>
public class WideDataTests
{
    [Theory]
    [InlineData("squared", 1.0)]
    [InlineData("logistic", 0.8)]
    public void AFitThatUsesShortlistsIsProved(string name, double l1Ratio)
    {
        (Table table, FitOptions options) = Draw(name);
        options = options with { LambdaRatio = 0.01, L1Ratio = l1Ratio };

        FitResult fit = table.Fit(options);

        (double minimum, double violation) = table.Judge(table.Fit(options with { Tolerance = 1e-11 }).Model, options);
        Assert.InRange(violation, 0, 1e-9);
        LargeFitTests.AssertProved(fit, table.Judge(fit.Model, options).Objective, minimum);
    }

    [Fact]
    public void AFitThatIsCutShortReportsItsTrueGap()
    {
        (Table table, FitOptions options) = Draw("squared");
        options = options with { LambdaRatio = 0.003 };
        double minimum = table.Fit(options with { Tolerance = 1e-11 }).Objective;

        FitResult fit = table.Fit(options with { MaxIterations = 1 });

        Assert.NotEqual(SolveStatus.Converged, fit.Status);
        Assert.InRange(table.Judge(fit.Model, options).Objective - minimum, 0, fit.DualityGap!.Value);
    }

    [Theory]
    [InlineData("squared")]
    [InlineData("logistic")]
    public void APathOnRoundedColumnsMissesNoColumn(string name)
    {
        (Table table, FitOptions options) = Draw(name);
        table.X[7, 40] = 1e5;
        options = options with { PathCount = 40, MinRatio = 0.02, Tolerance = 1e-10 };

        PathResult path = Lasso.Path(table.Dense, table.Y, options);

        Assert.Equal(40, path.Points.Count);
        foreach (PathPoint point in path.Points.Where((_, k) => k % 6 == 3))
            Assert.InRange(table.Judge(point.ToModel(), options).Violation, 0, 1e-8);
    }

    /// <summary>Data stored by rows gets no rounded copy, and so is the reference.</summary>
    [Fact]
    public void FoldsThatShareRoundedColumnsScoreAsOthersDo()
    {
        (Table table, FitOptions options) = Draw("squared");
        options = options with { Folds = 4, PathCount = 12, MinRatio = 0.05, Tolerance = 1e-10 };
        MatrixOperator byRows = Matrices.Store(table.X, Layout.Dense, StorageOrder.RowMajor);

        IEnumerable<double> Scores(FitResult fit) => fit.CrossValidation!.Points.Select(point => point.Score);

        Numbers.AssertClose([.. Scores(Lasso.Fit(byRows, table.Y, options))], [.. Scores(table.Fit(options))], 1e-7);
    }

    private static (Table Table, FitOptions Options) Draw(string name)
    {
        const int Rows = 210;
        var loss = Loss.FromName(name);
        var weights = Vector<double>.Build.Dense(Rows, i => i % 7 == 0 ? 0 : 1 + i % 3);
        return (Table.Random(loss, Rows, 10_000, seed: 4), new FitOptions { Loss = loss, Weights = weights.ToArray() });
    }
}
