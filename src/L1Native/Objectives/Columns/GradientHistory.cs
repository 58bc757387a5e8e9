namespace L1Native;

/// <summary>How far a predicted gradient may be from the true one.</summary>
/// <param name="Common">The bound that all columns of unit norm share.</param>
/// <param name="Roughness">The multiple of each column's own rounding error that adds to it.</param>
internal readonly record struct PredictionError(double Common, double Roughness);

/// <summary>
/// The last few row slopes, and their gradients. The present slopes are fitted by a combination of those, and the same
/// combination of the gradients predicts theirs. What the fit leaves bounds every column's error, since the columns
/// have unit norm under the row weights.
/// </summary>
internal sealed class GradientHistory(CompositeObjective objective)
{
    /// <summary>How many earlier gradients are kept. More would fit better, but each costs a vector's work.</summary>
    private const int Depth = 3;

    /// <summary>The stretch of the fit's diagonal, which lets nearly equal earlier slopes factor.</summary>
    private const double Jitter = 1e-10;

    /// <summary>Room in the bound for the rounding of the earlier gradients, as a share of their size.</summary>
    private const double RoundingMargin = 1e-10;

    private readonly List<Point> earlier = [];
    private readonly double[] inverseRoots = InverseRoots(objective.Losses);
    private readonly CholeskyFactor factor = new();

    /// <summary>Keeps the objective's slopes, and a gradient that is exact and includes the smooth penalty's.</summary>
    public void RecordExact() => objective.Penalty.Smooth.SubtractGradient(objective.X, Record(roughness: 0).Gradient);

    /// <summary>Keeps the objective's slopes, and the loss's gradient from rounded columns.</summary>
    public PredictionError RecordRounded()
    {
        using var sizes = new Scratch(inverseRoots.Length);
        Vectors.Magnitudes(objective.Slopes, sizes.Span);
        return new(Common: 0, Record(roughness: Vectors.Sum(sizes.Span)).Roughness);
    }

    /// <summary>Writes the loss's predicted gradient into the objective, or returns null if there is none.</summary>
    public PredictionError? Predict()
    {
        if (earlier.Count == 0)
            return null;

        Span<double> shares = stackalloc double[earlier.Count];
        double error = FitSlopes(shares);
        if (!double.IsFinite(error))
            return null;

        Vectors.Scale(shares[0], earlier[0].Gradient, objective.Gradient);
        for (int k = 1; k < shares.Length; k++)
            Vectors.AddScaled(shares[k], earlier[k].Gradient, objective.Gradient);

        double roughness = 0;
        for (int k = 0; k < shares.Length; k++)
            roughness += Math.Abs(shares[k]) * earlier[k].Roughness;
        return new(error, roughness);
    }

    private static double[] InverseRoots(RowLosses losses)
    {
        double total = losses.Rows.Sum(losses.Weights);
        double[] inverses = BufferPool.Zeros<double>(losses.Count);
        for (int i = 0; i < inverses.Length; i++)
            inverses[i] = losses.Weights[i] > 0 ? Math.Sqrt(total / losses.Weights[i]) : 0;
        return inverses;
    }

    /// <summary>A new point takes the oldest one's memory, once there are enough.</summary>
    private Point Record(double roughness)
    {
        bool isFull = earlier.Count == Depth;
        double[] slopes = isFull ? earlier[0].Slopes : BufferPool.Zeros<double>(inverseRoots.Length);
        double[] gradient = isFull ? earlier[0].Gradient : BufferPool.Zeros<double>(objective.Dimension);
        if (isFull)
            earlier.RemoveAt(0);

        Vectors.Multiply(objective.Slopes, inverseRoots, slopes);
        objective.Gradient.CopyTo(gradient, 0);
        earlier.Add(new(slopes, gradient, roughness));
        return earlier[^1];
    }

    /// <summary>
    /// Least squares on the earlier slopes. Returns the norm of what is left, which is a valid bound however poor
    /// the fit.
    /// </summary>
    private double FitSlopes(Span<double> shares)
    {
        int count = shares.Length;
        using var rest = new Scratch(inverseRoots.Length);
        Vectors.Multiply(objective.Slopes, inverseRoots, rest.Span);

        Span<double> equations = stackalloc double[count * (count + 1)];
        FormNormalEquations(rest.Span, equations);
        Span<double> jitter = stackalloc double[count];
        for (int i = 0; i < count; i++)
            jitter[i] = Jitter * equations[i * count + i];

        factor.Clear();
        if (!factor.Extend(equations, count, Identity.Order(count), jitter))
            return double.PositiveInfinity;

        equations[(count * count)..].CopyTo(shares);
        factor.Solve(shares);

        double squaredRest = 0;
        double size = 0;
        for (int i = 0; i < count; i++)
        {
            squaredRest = Vectors.Combine(-shares[i], earlier[i].Slopes, 1, rest.Span, rest.Span);
            size += Math.Abs(shares[i]) * Math.Sqrt(equations[i * count + i]);
        }

        return CompositeObjective.LargestUnitNorm * Math.Sqrt(objective.Rows.Total(squaredRest))
            + RoundingMargin * size;
    }

    /// <summary>The earlier slopes' Gram matrix, and then their inner products with the present ones.</summary>
    private void FormNormalEquations(ReadOnlySpan<double> slopes, Span<double> equations)
    {
        int count = earlier.Count;
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double product = Vectors.Dot(earlier[i].Slopes, earlier[j].Slopes);
                equations[i * count + j] = product;
                equations[j * count + i] = product;
            }

            equations[count * count + i] = Vectors.Dot(earlier[i].Slopes, slopes);
        }

        objective.Rows.Total(equations);
    }

    /// <summary>An earlier point.</summary>
    /// <param name="Slopes">Its slopes over the roots of the row weights.</param>
    /// <param name="Gradient">Their gradient, without any penalty.</param>
    /// <param name="Roughness">The slopes' 1-norm if that came from rounded columns, and else 0.</param>
    private readonly record struct Point(double[] Slopes, double[] Gradient, double Roughness);
}
