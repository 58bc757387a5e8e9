namespace L1Native;

/// <summary>A weighted mean over rows, which ranks can therefore measure apart.</summary>
internal sealed class RowMeanScore(string name, RowMeanScore.RowCost ofRow) : Score(name, isHigherBetter: false)
{
    /// <summary>A smaller probability counts as this one, whose log is finite.</summary>
    private const double LeastChance = 1e-300;

    /// <summary>A probability that was printed with two decimals is off by this much at most.</summary>
    private const double ChanceRounding = 0.005;

    /// <summary>Takes a row's one prediction, or its probability of each class.</summary>
    public delegate double RowCost(ReadOnlySpan<double> predictions, double target);

    /// <summary>The multinomial loss.</summary>
    public static RowMeanScore LogLoss { get; } =
        new("loss", (chances, place) => -Math.Log(Math.Max(chances[(int)place], LeastChance))) { NeedsClasses = true };

    private bool NeedsClasses { get; init; }

    /// <summary>A mean of the errors' costs. With classes, each probability's error is from 1 or from 0.</summary>
    public static RowMeanScore OfErrors(string name, Func<double, double> cost) => new(name, (predictions, target) =>
        {
            if (predictions.Length == 1)
                return cost(predictions[0] - target);

            double sum = 0;
            for (int place = 0; place < predictions.Length; place++)
                sum += cost(predictions[place] - (place == target ? 1 : 0));
            return sum;
        });

    public static double Mistake(ReadOnlySpan<double> chances, double target)
    {
        if (chances.Length > 1)
            return MultinomialLoss.Likeliest(chances) == target ? 0 : 1;
        return chances[0] > 0.5 ? 1 - target : target;
    }

    public override double Measure(
        ReadOnlySpan<double> predictions,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<double> weights
    )
    {
        int perRow = AreChancesOfClasses(predictions, targets) ? predictions.Length / targets.Length : 1;
        Require.That(
            perRow > 1 || !NeedsClasses,
            "Each row needs a probability for every class, and its class's place."
        );
        RequireOneLength(predictions.Length / perRow, targets.Length, weights.Length);
        double sum = 0;
        for (int i = 0; i < targets.Length; i++)
        {
            if (weights[i] != 0)
                sum += weights[i] * ofRow(predictions.Slice(i * perRow, perRow), targets[i]);
        }

        return sum / Vectors.Sum(weights);
    }

    /// <summary>
    /// Whether each target is the place of a class among probabilities that add up to 1. Lists of unequal lengths could
    /// otherwise pass for classes.
    /// </summary>
    private static bool AreChancesOfClasses(ReadOnlySpan<double> predictions, ReadOnlySpan<double> targets)
    {
        if (targets.IsEmpty || predictions.Length <= targets.Length || predictions.Length % targets.Length != 0)
            return false;

        int classes = predictions.Length / targets.Length;
        for (int i = 0; i < targets.Length; i++)
        {
            bool isPlace = double.IsInteger(targets[i]) && targets[i] >= 0 && targets[i] < classes;
            double total = Vectors.Sum(predictions.Slice(i * classes, classes));
            if (!isPlace || Math.Abs(total - 1) > ChanceRounding * classes)
                return false;
        }

        return true;
    }
}
