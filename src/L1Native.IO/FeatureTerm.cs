namespace L1Native.IO;

/// <summary>Features that belong together: those of a table's column, or of a term of a formula.</summary>
public sealed class FeatureTerm
{
    /// <summary>Enough for a smooth line through the most splines that a term may have.</summary>
    private const int CurvePoints = 401;

    private readonly Func<int, string> nameOf;
    private readonly int place;

    /// <summary>The name is made on demand, because a formula can have millions of terms.</summary>
    internal FeatureTerm(Range features, Func<int, string> nameOf, int place)
    {
        Features = features;
        this.nameOf = nameOf;
        this.place = place;
    }

    /// <summary>Such as <c>colour</c>, <c>spline(age, 5)</c> or <c>log(area):colour</c>.</summary>
    public string Name => nameOf(place);

    /// <summary>Their places among the schema's features.</summary>
    public Range Features { get; }

    /// <summary>For splines or polynomials, what they are a function of. Null for any other term, and for a product.</summary>
    public string? Argument { get; internal init; }

    internal NumberBasis? Basis { get; init; }

    /// <summary>
    /// The term's part of the linear prediction, at even steps over the training range of its <see cref="Argument"/>.
    /// Empty if it has none.
    /// </summary>
    /// <param name="coefficients">One for each of the term's own features.</param>
    public (double X, double Y)[] Curve(ReadOnlySpan<double> coefficients)
    {
        int width = Features.End.Value - Features.Start.Value;
        ArgumentOutOfRangeException.ThrowIfNotEqual(coefficients.Length, width, nameof(coefficients));
        if (Basis?.Extent is not (double lowest, double highest))
            return [];

        var curve = new (double X, double Y)[CurvePoints];
        double[] features = new double[width];
        for (int point = 0; point < curve.Length; point++)
        {
            curve[point].X = double.Lerp(lowest, highest, point / (CurvePoints - 1.0));
            Basis.Evaluate(curve[point].X, features);
            for (int k = 0; k < width; k++)
                curve[point].Y += coefficients[k] * features[k];
        }

        return curve;
    }
}
