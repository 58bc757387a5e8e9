namespace L1Native;

/// <summary>Hessian products for a function that has none: H v is nearly (g(x + h v) - g(x)) / h.</summary>
/// <param name="objective">It has the point, and the gradient there.</param>
/// <param name="differentiate">Writes the gradient at another point, or NaN outside the domain.</param>
internal sealed class GradientDifferences(Objective objective, Action<ReadOnlySpan<double>, Span<double>> differentiate)
{
    /// <summary>
    /// The move, as a share of the entries' size. It leaves an error of about this share, far under the curvature that
    /// a certificate resolves, and ten digits above the gradient's rounding.
    /// </summary>
    private const double Share = 1e-6;

    /// <summary>Entries that tend to 0 set no size, so that stays above this share of the largest met.</summary>
    private const double LeastSize = 1e-3;

    /// <summary>A move that leaves the function's domain is reversed, and shortened by this, a few times.</summary>
    private const double Retreat = -0.1;
    private const int MaxRetreats = 6;

    private double largestEntry;

    public void Multiply(ReadOnlySpan<double> vector, Span<double> result)
    {
        result.Clear();
        double longest = Vectors.MaxAbs(vector);
        if (longest == 0)
            return;

        double step = Share * SizeAlong(vector) / longest;
        for (int retreats = 0; !TryDifference(vector, step, result) && retreats < MaxRetreats; retreats++)
            step *= Retreat;
    }

    /// <summary>The size of the entries that the vector moves, or 1 if the point has never left 0.</summary>
    private double SizeAlong(ReadOnlySpan<double> vector)
    {
        using var weights = new Scratch(vector.Length);
        Vectors.Magnitudes(vector, weights.Span);
        double mean = Vectors.AbsDot(objective.X, weights.Span) / Vectors.Sum(weights.Span);
        largestEntry = Math.Max(largestEntry, Vectors.MaxAbs(objective.X));
        return largestEntry > 0 ? Math.Max(mean, LeastSize * largestEntry) : 1;
    }

    /// <summary>
    /// The function need not be defined outside the bounds, so the move slides back to lie within them.
    /// </summary>
    private bool TryDifference(ReadOnlySpan<double> vector, double step, Span<double> result)
    {
        using var point = new Scratch(vector.Length);
        using var end = new Scratch(vector.Length);
        Vectors.Combine(1, objective.X, step, vector, point.Span);
        point.Span.CopyTo(end.Span);
        objective.Penalty.Confine(end.Span);
        differentiate(end.Span, result);

        using var startGradient = new Scratch(vector.Length);
        objective.Gradient.CopyTo(startGradient.Span);
        if (!end.Span.SequenceEqual(point.Span))
        {
            Vectors.Combine(1, end.Span, -step, vector, point.Span);
            objective.Penalty.Confine(point.Span);
            differentiate(point.Span, startGradient.Span);
        }

        Vectors.Subtract(result, startGradient.Span, result);
        Vectors.Scale(1 / step, result, result);
        return double.IsFinite(Vectors.Sum(result));
    }
}
