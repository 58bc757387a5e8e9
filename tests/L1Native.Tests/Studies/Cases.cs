using L1Native.Tests.Families;
using L1Native.Tests.Regression;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Studies;

internal static class Cases
{
    /// <summary>Takes a loss's name, or one of <see cref="Cohort"/>'s. Every row has some weight.</summary>
    public static Cohort Of(string family, int rows = 120, int columns = 6, int seed = 1)
    {
        double[] weights = [.. Enumerable.Range(0, rows).Select(row => 1.0 + row % 3)];
        Cohort cohort;
        if (family is "multinomial" or "efron" or "staggered breslow" or "staggered efron")
        {
            cohort = Cohort.Of(family, rows, columns, seed);
        }
        else
        {
            Table table = Table.Random(Loss.FromName(family), rows, columns, seed);
            double[] offsets = Array.ConvertAll(weights, weight => weight / 10);
            cohort = new Cohort(table.X, table.Y, new FitOptions { Loss = Loss.FromName(family), Offsets = offsets });
        }
        return cohort.With(options => options with { Weights = weights, PathCount = 12, MinRatio = 0.01, Folds = 3 });
    }

    /// <summary>A copy of some rows, which shares nothing with the rest.</summary>
    public static Cohort Only(this Cohort cohort, IEnumerable<int> chosen)
    {
        int[] rows = [.. chosen];
        T[] Pick<T>(ReadOnlyMemory<T> all) => all.IsEmpty ? [] : Array.ConvertAll(rows, row => all.Span[row]);
        FitOptions options = cohort.Options;
        return new Cohort(
            Matrix<double>.Build.DenseOfRowVectors(rows.Select(cohort.X.Row)),
            Pick<double>(cohort.Y),
            options with
            {
                Weights = Pick(options.Weights),
                Offsets = Pick(options.Offsets),
                Events = Pick(options.Events),
                Entries = Pick(options.Entries),
                Strata = Pick(options.Strata),
                FoldIndices = Pick(options.FoldIndices),
            }
        );
    }

    public static Cohort Without(this Cohort cohort, IEnumerable<int> rows) =>
        cohort.Only(Enumerable.Range(0, cohort.Y.Length).Except(rows));

    /// <summary>Each row's mean, or its probability of each class.</summary>
    public static double[] Predict(this Cohort cohort, RegressionModel model)
    {
        double[] means = new double[cohort.Y.Length * model.Intercepts.Length];
        if (model.Classes.IsEmpty)
            model.Predict(cohort.Dense, means, cohort.Options.Offsets.Span);
        else
            model.PredictProbabilities(cohort.Dense, means);
        return means;
    }

    public static double Measure(this Cohort cohort, Score score, RegressionModel model)
    {
        FitOptions options = cohort.Options;
        double TargetOf(double y, int row)
        {
            if (!model.Classes.IsEmpty)
                return model.Classes.IndexOf(y);
            return options.Events.IsEmpty || options.Events.Span[row] == 1 ? y : -y;
        }

        double[] targets = [.. cohort.Y.Select(TargetOf)];
        return score.Measure(
            cohort.Predict(model),
            targets,
            options.Weights.Span,
            options.Entries.Span,
            options.Strata.Span
        );
    }

    public static void AssertRefused(this Cohort cohort, string words, Func<FitOptions, FitOptions> change)
    {
        FitOptions options = change(cohort.Options) with { OnProgress = _ => Assert.Fail("Work began.") };
        Assert.Contains(
            words,
            Assert.Throws<ArgumentException>(() => (cohort with { Options = options }).Fit()).Message
        );
    }
}
