namespace L1Native;

/// <summary>
/// The paper's form: minimise the sum of loss(a_i . x, b_i), plus lambda |x|_1. It has no intercept and no scaling.
/// </summary>
public sealed class Problem
{
    // The design of the paper's experiments.
    private const int ColumnsPerRow = 8;
    private const double NoiseScale = 0.1;
    private const int NoiseDegreesOfFreedom = 5;

    /// <summary>A double has 16 digits, and so no room for a wider dynamic range.</summary>
    private const double MostDecibels = 300;

    /// <summary>Checks the parts against each other, and copies the target.</summary>
    public Problem(ILinearOperator a, ReadOnlyMemory<double> target, Loss loss, double lambda)
    {
        Require.NotNegative(lambda, "Lambda");
        Objective = new LossObjective(a, target.Span, loss);
        Target = target.ToArray();
        Lambda = lambda;
    }

    /// <summary>The matrix A.</summary>
    public ILinearOperator Operator => Objective.Operator;

    /// <summary>The target b.</summary>
    public ReadOnlyMemory<double> Target { get; }

    /// <summary>The loss on each row.</summary>
    public Loss Loss => Objective.Losses.Loss;

    /// <summary>The weight of the l1 norm.</summary>
    public double Lambda { get; }

    /// <summary>The smooth part.</summary>
    public LossObjective Objective { get; }

    /// <summary>
    /// The paper's test problem: a sparse signal seen through random rows of the DCT, with Student's t noise of
    /// 5 degrees of freedom scaled by 0.1. A seed gives the same problem everywhere, up to rounding.
    /// </summary>
    /// <param name="columns">The signal's length.</param>
    /// <param name="nonzeros">How many of its entries are not 0.</param>
    /// <param name="decibels">The dynamic range: their sizes run from 1 to 10^(decibels / 20).</param>
    /// <param name="seed">Fixes the rows, the signal and the noise.</param>
    /// <param name="rows">The number of measurements: by default, an eighth of the columns.</param>
    /// <param name="nu">The parameter of the Student's t loss.</param>
    /// <param name="lambdaRatio">Lambda, as a share of the largest entry of the gradient at 0.</param>
    public static Problem Generate(
        int columns,
        int nonzeros,
        double decibels,
        int seed,
        int? rows = null,
        double nu = 0.001,
        double lambdaRatio = 0.01
    )
    {
        int count = rows ?? Math.Max(1, columns / ColumnsPerRow);
        RequireSizes(columns, count, nonzeros);
        Require.Value(decibels is >= 0 and <= MostDecibels, decibels, "The dynamic range", "from 0 to 300 decibels");
        Require.NotNegative(lambdaRatio, "The lambda ratio");

        var random = new SeededRandom(seed);
        double[] signal = DrawSignal(random, columns, nonzeros, decibels);
        var dct = new PartialDct(columns, [.. random.Sample(columns, count).Order()]);
        double[] target = new double[count];
        dct.Apply(signal, target);
        for (int i = 0; i < count; i++)
            target[i] += NoiseScale * random.NextStudent(NoiseDegreesOfFreedom);

        var loss = Loss.StudentT(nu);
        double[] gradient = new double[columns];
        new LossObjective(dct, target, loss).Gradient(new double[columns], gradient);
        return new Problem(dct, target, loss, lambdaRatio * Vectors.MaxAbs(gradient));
    }

    private static void RequireSizes(int columns, int rows, int nonzeros)
    {
        Require.Value(
            columns is > 0 and <= DctPlan.MaxLength,
            columns,
            "The number of columns",
            "from 1 to 268,435,456"
        );
        Require.Value(rows > 0 && rows <= columns, rows, "The number of rows", "from 1 to the number of columns");
        Require.Value(
            nonzeros >= 0 && nonzeros <= columns,
            nonzeros,
            "The number of nonzeros",
            "from 0 to the number of columns"
        );
    }

    private static double[] DrawSignal(SeededRandom random, int columns, int nonzeros, double decibels)
    {
        const double DecibelsPerDecade = 20;

        double[] signal = new double[columns];
        foreach (int j in random.Sample(columns, nonzeros))
        {
            int sign = random.Next(2) * 2 - 1;
            double decades = decibels * random.NextDouble() / DecibelsPerDecade;
            signal[j] = sign * Math.Pow(10, decades);
        }

        return signal;
    }
}
