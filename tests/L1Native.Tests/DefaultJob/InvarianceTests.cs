using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;

namespace L1Native.Tests.DefaultJob;

/// <summary>What leaves the objective as it is must leave the default job's choice as it is.</summary>
public class InvarianceTests
{
    private const int Rows = 200;

    [Theory]
    [MemberData(nameof(Study.EveryLoss), MemberType = typeof(Study))]
    public void AColumnsUnitsChangeOnlyItsCoefficient(string loss, int seed)
    {
        Study study = Study.Draw(loss, Rows, seed);
        double[] units = [1e-6, 1e5, -1, 3, 1e9, 1e-3, 1, -1e-8];
        Study converted = study with { X = study.X.MapIndexed((_, column, entry) => entry * units[column]) };

        AssertSameChoice(study.Fit(), converted.Fit(), column => 1 / units[column]);
    }

    /// <summary>The negative binomial's variance, m + m^2 / theta, holds only for counts as they stand.</summary>
    public static IEnumerable<object[]> LossesWithUnits() =>
        Study.EveryLoss().Where(row => row[0] is not "negative-binomial");

    [Theory]
    [MemberData(nameof(LossesWithUnits))]
    public void TheTargetsUnitsChangeOnlyTheModelsUnits(string loss, int seed)
    {
        Study study = Study.Draw(loss, Rows, seed);
        bool isOfResiduals = loss is "squared" or "huber" or "student-t" or "tukey";
        FitResult plain = study.Fit();
        foreach (double unit in (double[])[1e-7, 1e7])
        {
            double shift = isOfResiduals || loss == "logistic" ? 40 : 0;
            Study converted = study with { Y = Array.ConvertAll(study.Y, y => unit * (y + shift)) };
            AssertSameChoice(plain, converted.Fit(), _ => isOfResiduals ? unit : 1);
        }
    }

    [Theory]
    [InlineData(1e-7)]
    [InlineData(1e7)]
    public void RidgeIsFreeOfTheTargetsUnits(double unit)
    {
        Study study = Study.Draw("squared", Rows, seed: 3).With(options => options with { L1Ratio = 0 });
        Study converted = study with { Y = Array.ConvertAll(study.Y, y => unit * y) };
        AssertSameChoice(study.Fit(), converted.Fit(), _ => unit);
    }

    [Theory]
    [MemberData(nameof(Study.EveryLoss), MemberType = typeof(Study))]
    public void TheOrderOfTheRowsChangesNothing(string loss, int seed)
    {
        Study study = Study.Draw(loss, Rows, seed);
        AssertSameChoice(study.Fit(), study.Take(Numbers.Subset(Rows, Rows, seed)).Fit(), _ => 1);
    }

    [Theory]
    [MemberData(nameof(Study.EveryLoss), MemberType = typeof(Study))]
    public void TheLayoutChangesNothingEvenOnFoldsThatTheFitDeals(string loss, int seed)
    {
        Study study = Study.Draw(loss, Rows, seed).With(options => options with { FoldIndices = default });
        FitResult plain = study.Fit();

        AssertSameChoice(plain, study.Fit(Layout.Dense, StorageOrder.RowMajor), _ => 1);
        AssertSameChoice(plain, study.Fit(Layout.Sparse, StorageOrder.ColumnMajor), _ => 1);
        AssertSameChoice(plain, study.Fit(Layout.Sparse, StorageOrder.RowMajor), _ => 1);
    }

    /// <summary>The same places on the grid, and the same coefficients once each is in its new unit.</summary>
    private static void AssertSameChoice(FitResult expected, FitResult actual, Func<int, double> unitOf)
    {
        Assert.Equal((SolveStatus.Converged, SolveStatus.Converged), (expected.Status, actual.Status));
        Assert.Equal(Places(expected.CrossValidation!), Places(actual.CrossValidation!));
        Assert.True(expected.Nonzeros >= 2, "An empty model would pass for any data.");

        int columns = expected.Model.Columns;
        double Effect(double coefficient, int place) => coefficient * expected.ColumnDeviations.Span[place % columns];
        Numbers.AssertClose(
            [.. expected.Model.Coefficients.ToArray().Select(Effect)],
            [.. actual.Model.Coefficients.ToArray().Select((w, place) => Effect(w / unitOf(place % columns), place))],
            1e-3
        );
    }

    private static (int Count, int Best, int Sparser) Places(CrossValidationResult curve)
    {
        List<double> lambdas = [.. curve.Points.Select(point => point.Lambda)];
        return (lambdas.Count, lambdas.IndexOf(curve.BestLambda), lambdas.IndexOf(curve.OneStandardErrorLambda));
    }
}
