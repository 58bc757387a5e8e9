using L1Native.Tests.Families;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Studies;

public class StabilityTests
{
    [Theory]
    [InlineData("squared", 0.95)]
    [InlineData("logistic", 0.95)]
    [InlineData("poisson", 0.95)]
    [InlineData("tukey", 0.95)]
    [InlineData("multinomial", 0.95)]
    [InlineData("staggered efron", 0.9)]
    public void EachHalfChoosesSoManyAndMostTheStrongest(string family, double leastShare)
    {
        StabilityResult stability = Select(Cases.Of(family, rows: 600, columns: 50), options => options);
        double[] shares = stability.Shares.ToArray();
        Assert.Equal((5, 50, 1.0), (stability.Size, stability.Candidates, stability.ExpectedFalseChoices()));
        Assert.InRange(shares.Sum(), 4.9, 5 + 1e-12);
        Assert.InRange(shares[2], leastShare, 1);
        Assert.InRange(shares[4..].Count(share => share >= 0.75), 0, 1);
    }

    /// <summary>The first to enter is the one that correlates most with the target.</summary>
    [Fact]
    public void WithFourGroupsTheSharesComeFromPairsOfThem()
    {
        Cohort cohort = Noise(rows: 40, columns: 2000, seed: 2);
        int[] groups = [.. Enumerable.Range(0, 40).Select(row => row / 10)];
        int FirstIn(int a, int b)
        {
            Cohort half = cohort.Only(Enumerable.Range(0, 40).Where(row => groups[row] == a || groups[row] == b));
            return Enumerable
                .Range(0, 2000)
                .MaxBy(j => Math.Abs(MathNet.Numerics.Statistics.Correlation.Pearson(half.X.Column(j), half.Y)));
        }

        double[] shares = Select(cohort, options =>
            options with
            {
                Stability = 60,
                StabilitySize = 1,
                FoldScheme = FoldScheme.ByGroup,
                FoldIndices = groups,
            }
        )
            .Shares.ToArray();
        int[] firsts = [FirstIn(0, 1), FirstIn(2, 3), FirstIn(0, 2), FirstIn(1, 3), FirstIn(0, 3), FirstIn(1, 2)];
        Assert.Equal(firsts.Order(), Enumerable.Range(0, 2000).Where(j => shares[j] > 0));
        Assert.All(firsts.Chunk(2), pair => Assert.Equal(shares[pair[0]], shares[pair[1]]));
    }

    [Fact]
    public void OnNoiseTheFalseChoicesStayUnderTheirBound()
    {
        StabilityResult[] runs =
        [
            .. Enumerable.Range(1, 20).Select(seed => Select(Noise(60, 200, seed), options => options)),
        ];
        foreach (double level in new[] { 0.6, 0.75 })
            Assert.InRange(
                runs.Average(run => run.Shares.ToArray().Count(share => share >= level)),
                0,
                runs[0].ExpectedFalseChoices(level)
            );
    }

    [Fact]
    public void ForcedAndConstantColumnsAreNoCandidatesAndGroupsCountOnce()
    {
        Cohort cohort = Cases.Of("squared", rows: 200, columns: 8);
        cohort.X.ClearColumn(7);
        double[] factors = [1, 1, 1, 1, 0, double.PositiveInfinity, 1, 1];
        StabilityResult single = Select(cohort, options =>
            options with
            {
                PenaltyFactors = factors,
                StabilitySize = 2,
            }
        );
        Assert.Equal(5, single.Candidates);
        Assert.Equal((1.0, 0.0, 0.0), (single.Shares.Span[4], single.Shares.Span[5], single.Shares.Span[7]));
        Assert.Equal(3, single.Shares.ToArray().Sum(), 1e-12);

        StabilityResult grouped = Select(cohort, options => options with { Groups = (int[])[9, 9, 9, 9, 2, 2, 5, 5] });
        Assert.Equal((1, 3), (grouped.Size, grouped.Candidates));
        Assert.Equal([1, 1, 1, 1, 0, 0, 0, 0], grouped.Shares.ToArray());
    }

    [Fact]
    public void TheFitsOwnLambdaPlaysNoPartEvenOnNearlyEqualColumns()
    {
        Cohort cohort = Cases.Of("squared", rows: 200);
        cohort.X.SetColumn(5, cohort.X.Column(1) + 1e-5 * cohort.X.Column(5));
        double[] SharesAt(double ratio) =>
            Select(cohort, options => options with { LambdaRatio = ratio, StabilitySize = 2 }).Shares.ToArray();
        Assert.Equal(SharesAt(0.5), SharesAt(0));
    }

    [Theory]
    [InlineData("logistic")]
    [InlineData("poisson")]
    public void AHalfWithoutTheOnlyPositiveRowChoosesNothing(string family)
    {
        Cohort cohort = Cases.Of(family) with { Y = [1, .. new double[119]] };
        FitResult fit = cohort
            .With(options => options with { LambdaRatio = 0.5, Stability = 10, StabilitySize = 1 })
            .Fit();
        Assert.Equal(0.5, fit.Stability!.Shares.ToArray().Sum(), 1e-12);
        Assert.Equal(family == "logistic", fit.Warnings.Any(warning => warning.Contains("5 of the 10 half-samples")));
    }

    private static StabilityResult Select(Cohort cohort, Func<FitOptions, FitOptions> change) =>
        cohort.With(options => change(options with { LambdaRatio = 0.5, Stability = 20 })).Fit().Stability!;

    private static Cohort Noise(int rows, int columns, int seed)
    {
        var normal = new Normal(new Random(seed));
        return new Cohort(
            Matrix<double>.Build.Random(rows, columns, normal),
            [.. normal.Samples().Take(rows)],
            new FitOptions()
        );
    }
}
