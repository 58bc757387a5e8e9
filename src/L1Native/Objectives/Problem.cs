namespace L1Native;

/// <summary>The paper's form: minimise the sum of loss(a_i . x, b_i), plus lambda |x|_1. No intercept, no scaling.</summary>
public sealed class Problem
{
    /// <summary>Checks the parts against each other.</summary>
    public Problem(ILinearOperator a, ReadOnlyMemory<double> target, Loss loss, double lambda)
    {
        Require.Value(lambda is >= 0 and < double.PositiveInfinity, lambda, "Lambda", "finite and not negative");
        (Objective, Target, Lambda) = (new LossObjective(a, target.Span, loss), target, lambda);
    }

    /// <summary>The matrix A.</summary>
    public ILinearOperator Operator => Objective.Operator;

    /// <summary>The target b.</summary>
    public ReadOnlyMemory<double> Target { get; }

    /// <summary>The loss on each row.</summary>
    public Loss Loss => Objective.Rows.Loss;

    /// <summary>The weight of the l1 norm.</summary>
    public double Lambda { get; }

    /// <summary>The smooth part.</summary>
    public LossObjective Objective { get; }

    /// <summary>
    /// The paper's test problem: a sparse signal seen through random rows of the DCT, with Student's t noise of 5 degrees of
    /// freedom scaled by 0.1. A seed gives the same problem everywhere, up to rounding.
    /// </summary>
    /// <param name="columns">The signal's length.</param>
    /// <param name="nonzeros">How many of its entries are not 0.</param>
    /// <param name="decibels">The dynamic range of those entries, whose sizes run from 1 to 10^(decibels / 20).</param>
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
        int count = rows ?? Math.Max(1, columns / 8);
        Require.Value(
            columns is > 0 and <= DctPlan.MaxLength,
            columns,
            "The number of columns",
            "from 1 to 268,435,456"
        );
        Require.Value(count > 0 && count <= columns, count, "The number of rows", "from 1 to the number of columns");
        Require.Value(
            nonzeros >= 0 && nonzeros <= columns,
            nonzeros,
            "The number of nonzeros",
            "from 0 to the number of columns"
        );
        Require.Value(decibels is >= 0 and <= 300, decibels, "The dynamic range", "from 0 to 300 decibels");
        Require.Value(
            lambdaRatio is >= 0 and < double.PositiveInfinity,
            lambdaRatio,
            "The lambda ratio",
            "finite and not negative"
        );
        var random = new SeededRandom(seed);
        double[] signal = new double[columns],
            target = new double[count],
            gradient = new double[columns];
        foreach (int j in random.Sample(columns, nonzeros))
            signal[j] = (random.Next(2) * 2 - 1) * Math.Pow(10, decibels * random.NextDouble() / 20);
        var dct = new PartialDct(columns, [.. random.Sample(columns, count).Order()]);
        dct.Apply(signal, target);
        for (int i = 0; i < count; i++)
            target[i] += 0.1 * random.NextStudent(5);
        var loss = Loss.StudentT(nu);
        new LossObjective(dct, target, loss).Gradient(new double[columns], gradient);
        return new Problem(dct, target, loss, lambdaRatio * Vectors.MaxAbs(gradient));
    }
}
