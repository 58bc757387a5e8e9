using MathNet.Numerics.Distributions;

namespace L1Native.Bench.Studies;

/// <summary>
/// Thirty correlated normal features, of which three matter. Where a family allows it, the noise is not what its loss
/// assumes, so that only a sandwich can cover.
/// </summary>
public sealed class SimulatedStudy
{
    public const int TrueFeatures = 3;

    private const int Columns = 30;
    private const double Correlation = 0.3;
    private const int RowsPerGroup = 3;
    private const int Strata = 4;

    private static readonly double[] Effects = [0.8, -0.8, 0.6];

    private readonly Random random;
    private readonly bool hasClasses;

    public SimulatedStudy(string family, int rows, int seed)
    {
        random = new Random(seed);
        hasClasses = family == "multinomial";
        X = [.. Enumerable.Range(0, rows).Select(_ => DrawRow())];
        Options = new FitOptions { Loss = Loss.FromName(family.Split(' ')[0]) };
        Y = Array.ConvertAll(X, DrawTarget);

        if (Options.Loss.Ties is not null)
            Options = Censor(isStaggered: family != "cox");
        if (family == "squared in groups")
            Options = ShareWithinGroups();
    }

    public static string[] Families { get; } =
    [
        "squared",
        "squared in groups",
        "huber",
        "logistic",
        "multinomial",
        "poisson",
        "negative-binomial",
        "gamma",
        "tweedie",
        "cox",
        "cox with strata and entry",
    ];

    public double[][] X { get; }

    public double[] Y { get; }

    public FitOptions Options { get; }

    /// <summary>Three classes have the effects, none, and their opposites, whose mean is 0.</summary>
    public double TrueCoefficient(int column, int classPlace) =>
        Effects.ElementAtOrDefault(column) * (hasClasses ? 1 - classPlace : 1);

    private static double LinearPrediction(double[] row) => Effects.Zip(row, (effect, x) => effect * x).Sum();

    private double Gaussian() => Normal.Sample(random, 0, 1);

    private double Waiting() => Exponential.Sample(random, 1);

    private double GammaOfMeanOne(double shape) => Gamma.Sample(random, shape, shape);

    private double[] DrawRow()
    {
        double[] row = new double[Columns];
        row[0] = Gaussian();
        for (int j = 1; j < Columns; j++)
            row[j] = Correlation * row[j - 1] + Math.Sqrt(1 - Correlation * Correlation) * Gaussian();
        return row;
    }

    private double DrawTarget(double[] row)
    {
        double z = LinearPrediction(row);
        double mean = Math.Exp(z);
        return Options.Loss.Name switch
        {
            "squared" => z + (1 + Math.Abs(row[0])) * Gaussian() / 2,
            "huber" => z + StudentT.Sample(random, 0, 1, 2),
            "logistic" => random.NextDouble() < mean / (1 + mean) ? 1 : 0,
            "multinomial" => Categorical.Sample(random, [mean, 1, 1 / mean]),
            "poisson" => Poisson.Sample(random, mean * GammaOfMeanOne(5)),
            "negative-binomial" => Poisson.Sample(random, mean * GammaOfMeanOne(1.5)),
            "gamma" => mean * GammaOfMeanOne(2),
            "tweedie" => Enumerable.Range(0, Poisson.Sample(random, mean)).Sum(_ => GammaOfMeanOne(2)),
            _ => Waiting() / mean,
        };
    }

    /// <summary>Waiting times have no memory, so a late entry only shifts them.</summary>
    private FitOptions Censor(bool isStaggered)
    {
        double[] events = new double[Y.Length];
        double[] entries = new double[Y.Length];
        int[] strata = new int[Y.Length];
        for (int row = 0; row < Y.Length; row++)
        {
            strata[row] = isStaggered ? row % Strata : 0;
            entries[row] = isStaggered ? random.NextDouble() : 0;
            double cut = 3 * Waiting();
            events[row] = Y[row] <= cut ? 1 : 0;
            Y[row] = entries[row] + (1 + strata[row]) * Math.Min(Y[row], cut);
        }

        FitOptions censored = Options with { Events = events };
        return isStaggered ? censored with { Entries = entries, Strata = strata } : censored;
    }

    /// <summary>The rows of a group share half of their features' variance, and an error.</summary>
    private FitOptions ShareWithinGroups()
    {
        int[] groups = [.. Enumerable.Range(0, Y.Length).Select(row => row / RowsPerGroup)];
        foreach (int[] members in Enumerable.Range(0, Y.Length).Chunk(RowsPerGroup))
        {
            double[] shared = DrawRow();
            double effect = LinearPrediction(shared) + Gaussian();
            foreach (int row in members)
            {
                Tensor.Add(X[row], shared, X[row]);
                Y[row] += effect;
            }
        }
        return Options with { FoldIndices = groups, FoldScheme = FoldScheme.ByGroup };
    }
}
