using System.Diagnostics.CodeAnalysis;

namespace L1Native;

/// <summary>
/// A loss of your own. Derive from this class and give the value and two derivatives, and the loss works wherever a
/// built-in one does. <see cref="DerivativeCheck.OfLoss"/> tests the derivatives. Cross-validation calls the methods
/// from several threads at once, so they must not change any state.
/// </summary>
public abstract class CustomLoss : Loss, ISeparableLoss
{
    /// <summary>The share of a sum of values that their rounding is taken to cover.</summary>
    private const double ValueNoise = 1e-13;

    /// <summary>
    /// A row may have a slope but no positive curvature, and would draw an endless step. This share of its slope
    /// holds that step to a few of the units in which a fit measures predictions.
    /// </summary>
    private const double LeastWeightPerSlope = 0.3;

    /// <summary>Names the loss, and says whether it is convex.</summary>
    /// <param name="name">What messages and saved models call the loss. It must not be a built-in loss's name.</param>
    /// <param name="isConvex">
    /// Whether the curvature is nowhere negative. A convex loss's minimum is certified as global on your word.
    /// Any other is checked for saddles, and certified as local.
    /// </param>
    [SuppressMessage("ApiDesign", "RS0022", Justification = "Loss has no protected member to expose.")]
    protected CustomLoss(string name, bool isConvex)
        : base(name, parameter: null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Require.That(FindBuiltIn(name, null) is null, $"A custom loss cannot take the built-in name '{name}'.");
        IsConvex = isConvex;
    }

    /// <inheritdoc/>
    public sealed override bool IsConvex { get; }

    /// <inheritdoc/>
    public sealed override LinkFunction? Link => null;

    /// <summary>
    /// The loss of a row with linear prediction z. Return infinity outside the domain, and the solver takes a
    /// shorter step. A perfect prediction should cost 0, or the share of deviance explained will be off.
    /// </summary>
    public abstract double Value(double z, double target);

    /// <summary>The first derivative of <see cref="Value"/> in z.</summary>
    public abstract double Slope(double z, double target);

    /// <summary>The second derivative of <see cref="Value"/> in z.</summary>
    public abstract double Curvature(double z, double target);

    /// <summary>What a model predicts at the linear prediction z. By default, z itself.</summary>
    public virtual double InverseLink(double z) => z;

    /// <summary>
    /// The convex conjugate: the most that slope z - <see cref="Value"/> can be over all z, or infinity. Override this
    /// in a convex loss, and fits report a duality gap and stop on it. The default, NaN, means that it is not known.
    /// </summary>
    public virtual double Conjugate(double slope, double target) => double.NaN;

    internal sealed override double Mean(double z) => InverseLink(z);

    double ISeparableLoss.Sum(RowData rows, ReadOnlySpan<double> z)
    {
        using var values = new Scratch(z.Length);
        RowFormulas().Values(rows, z, values.Span);
        return Vectors.Sum(values.Span);
    }

    double ISeparableLoss.LeastSum(RowData rows) => 0;

    void ISeparableLoss.Values(RowData rows, ReadOnlySpan<double> z, Span<double> values)
    {
        for (int i = 0; i < z.Length; i++)
        {
            double weight = rows.Weights[i];
            values[i] = weight == 0 ? 0 : weight * Value(z[i], rows.Targets[i]);
        }
    }

    void ISeparableLoss.Differentiate(
        RowData rows,
        ReadOnlySpan<double> z,
        Span<double> slopes,
        Span<double> curvatures
    )
    {
        for (int i = 0; i < z.Length; i++)
        {
            double weight = rows.Weights[i];
            double prediction = z[i];
            slopes[i] = weight == 0 ? 0 : weight * Slope(prediction, rows.Targets[i]);
            curvatures[i] = weight == 0 ? 0 : weight * Curvature(prediction, rows.Targets[i]);
        }
    }

    /// <summary>
    /// The difference of the values, unless the trapezoid rule on the slopes agrees with it to within its rounding.
    /// The step is then short, and the slopes keep the digits that the difference has lost.
    /// </summary>
    double ISeparableLoss.Change(RowData rows, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step)
    {
        double difference = 0;
        double trapezoid = 0;
        double size = 0;
        for (int i = 0; i < z.Length; i++)
        {
            double weight = rows.Weights[i];
            if (weight == 0)
                continue;

            double target = rows.Targets[i];
            double move = step * dz[i];
            double before = Value(z[i], target);
            double after = Value(z[i] + move, target);
            if (!double.IsFinite(after))
                return double.PositiveInfinity;

            difference += weight * (after - before);
            trapezoid += weight * move * (Slope(z[i], target) + Slope(z[i] + move, target)) / 2;
            size += weight * Math.Abs(before);
        }

        return Math.Abs(trapezoid - difference) <= ValueNoise * size ? trapezoid : difference;
    }

    double ISeparableLoss.ConjugateSum(RowData rows, ReadOnlySpan<double> slopes, double scale)
    {
        double sum = 0;
        for (int i = 0; i < slopes.Length && !double.IsNaN(sum); i++)
        {
            double weight = rows.Weights[i];
            if (weight != 0)
                sum += weight * Conjugate(scale * slopes[i] / weight, rows.Targets[i]);
        }

        return sum;
    }

    void ISeparableLoss.ModelWeights(RowData rows, RowPoint at, double damping, Span<double> result)
    {
        for (int i = 0; i < at.Z.Length; i++)
            result[i] = Math.Max(at.Curvatures[i], damping * LeastWeightPerSlope * Math.Abs(at.Slopes[i]));
    }
}
