using L1Native.Tests.Operators;
using MathNet.Numerics.Distributions;

namespace L1Native.Tests.DefaultJob;

/// <summary>Fill values and slips are named, and they cannot keep a fit running.</summary>
public class FarValueTests
{
    [Theory]
    [MemberData(nameof(Study.EveryLoss), MemberType = typeof(Study))]
    public void ARepeatedFillValueIsNamedInAnyLayout(string loss, int seed)
    {
        var study = Study.Draw(loss, rows: 100, seed);
        foreach (int row in new[] { 0, 1, 52 })
            study.X[row, 2] = -9999;

        FitResult fit = seed == 1 ? study.Fit() : study.Fit(Layout.Sparse, StorageOrder.RowMajor);

        Assert.Contains("row 1, column 3; row 2, column 3; row 53, column 3.", string.Concat(fit.Warnings));
    }

    [Fact]
    public void OnlyTheFirstFiveFarCellsAreNamed()
    {
        var study = Study.Draw("squared", rows: 200, seed: 1);
        for (int row = 0; row < 7; row++)
            study.X[row, 2] = -9999;

        var asked = new List<int>();
        string NameOfRow(int row)
        {
            asked.Add(row);
            return $"line {row}";
        }

        FitResult fit = study.With(options => options with { NameOfRow = NameOfRow }).Fit();

        Assert.Contains("line 4, column 3; and 2 more.", string.Concat(fit.Warnings));
        Assert.Equal([0, 1, 2, 3, 4], asked);
    }

    [Theory]
    [InlineData("squared", true)]
    [InlineData("poisson", true)]
    [InlineData("gamma", true)]
    [InlineData("huber", false)]
    public void AFarTargetIsNamedUnlessTheLossResistsIt(string loss, bool isNamed)
    {
        var study = Study.Draw(loss, rows: 100, seed: 1);
        study.Y[6] = 1000 * study.Y.Max();

        Assert.Equal(isNamed, string.Concat(study.Fit().Warnings).Contains("at row 7,", StringComparison.Ordinal));
    }

    [Fact]
    public void SkewedColumnsRareEventsAndUnusedCellsAreNotFar()
    {
        var random = new Random(1);
        var study = Study.Draw("squared", rows: 300, seed: 1);
        double[] weights = [0, .. Enumerable.Repeat(1.0, 299)];
        double[] factors = [1, 1, 1, 1, double.PositiveInfinity, 1, 1, 1];
        for (int row = 0; row < 300; row++)
        {
            study.X[row, 0] = LogNormal.Sample(random, 0, 1.5);
            study.X[row, 1] = row % 100 == 1 ? 0 : 1;
            study.X[row, 2] = row % 50 == 1 ? row * row : 0;
        }

        study.X[0, 3] = 9999;
        study.X[1, 4] = 9999;

        Assert.Empty(
            study.With(options => options with { Weights = weights, PenaltyFactors = factors }).Fit().Warnings
        );
    }

    [Theory]
    [MemberData(nameof(Study.EveryLoss), MemberType = typeof(Study))]
    public void AHugeCellInARowWithoutWeightChangesNothing(string loss, int seed)
    {
        var study = Study.Draw(loss, rows: 100, seed);
        double[] weights = [0, .. Enumerable.Repeat(1.0, 99)];
        double[] factors = [seed - 1, .. Enumerable.Repeat(1.0, 7)];
        study = study.With(options =>
            options with
            {
                FoldIndices = default,
                Weights = weights,
                PenaltyFactors = factors,
                LambdaRatio = 0.02,
                MaxIterations = 500,
            }
        );
        FitResult clean = study.Fit();
        study.X[0, 0] = 1e20;

        FitResult fit = study.Fit();

        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.Equal(clean.Objective, fit.Objective, 1e-6 * Math.Abs(clean.Objective));
    }

    [Fact]
    public void TukeysFitIgnoresAHugeFillValue()
    {
        var study = Study.Draw("tukey", rows: 200, seed: 1);
        FitResult clean = study.Fit();
        int row = Enumerable.Range(0, 200).MinBy(i => Math.Abs(study.Y[i] - study.Y.Average() - 0.5));
        study.X[row, 0] = 1e20;

        FitResult fit = study.Fit();

        Assert.Equal((SolveStatus.Converged, SolveStatus.Converged), (fit.Status, fit.CrossValidation!.Status));
        Assert.All(clean.Model.Coefficients.ToArray().Zip(fit.Model.Coefficients.ToArray()), pair =>
            Assert.Equal(pair.First, pair.Second, 0.05)
        );
    }

    [Theory]
    [InlineData("multinomial")]
    [InlineData("cox")]
    [InlineData("logistic")]
    public void NoLambdaOfAPathRunsToItsLimitBesideAHugeFillValue(string loss)
    {
        var study = Study.Draw(loss, rows: 60, seed: 1);
        study.X[3, 0] = 1e20;
        FitOptions options = study.Options with
        {
            FoldIndices = default,
            Standardize = false,
            PathCount = 12,
            MaxIterations = 500,
        };

        PathResult path = Lasso.Path(Matrices.Store(study.X, Layout.Dense, StorageOrder.ColumnMajor), study.Y, options);

        Assert.DoesNotContain(path.Points, point => point.Status == SolveStatus.IterationLimit);
    }
}
