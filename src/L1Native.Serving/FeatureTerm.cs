namespace L1Native.IO;

/// <summary>Features that belong together: those of a table's column, or of a term of a formula.</summary>
public sealed class FeatureTerm
{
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

    /// <summary>
    /// If just one of the term's factors is a spline or a polynomial, what that is a function of. Else null.
    /// </summary>
    public string? Argument => Curved?.Argument;

    internal CurvedTerm? Curved { get; init; }

    /// <summary>
    /// The term's part of the linear prediction, at even steps over the training range of its <see cref="Argument"/>. A
    /// product has a curve for each feature of its other factors, under that name, and for one unit of it. Curves that
    /// are 0 are left out, and a term without an argument has none.
    /// </summary>
    /// <param name="coefficients">One for each of the term's own features.</param>
    public IReadOnlyList<(string Name, double[] X, double[] Y)> Curves(ReadOnlySpan<double> coefficients)
    {
        int width = Features.End.Value - Features.Start.Value;
        ArgumentOutOfRangeException.ThrowIfNotEqual(coefficients.Length, width, nameof(coefficients));
        return Curved?.Trace(Features.Start.Value, coefficients) ?? [];
    }
}
