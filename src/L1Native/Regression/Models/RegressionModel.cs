namespace L1Native;

/// <summary>
/// A fitted linear model, in the units of the data it was fitted to. It never changes, so threads may share it. A
/// feature whose coefficient is 0 has no effect on a prediction, even if it is NaN or infinite.
/// </summary>
public sealed partial class RegressionModel
{
    private readonly CoefficientList coefficients;
    private readonly double[] intercepts;
    private readonly double[] classes = [];

    /// <summary>Copies the coefficients.</summary>
    public RegressionModel(Loss loss, double intercept, ReadOnlySpan<double> coefficients, double lambda)
    {
        ArgumentNullException.ThrowIfNull(loss);
        Require.That(
            loss.Link != LinkFunction.Softmax,
            "A multinomial model needs its classes: use the other constructor."
        );
        Loss = loss;
        intercepts = [intercept];
        this.coefficients = CoefficientList.Of(classes: 1, coefficients);
        Lambda = lambda;
    }

    /// <summary>
    /// Makes a multinomial model, from each class's label, intercept and coefficients. It copies them.
    /// </summary>
    public RegressionModel(
        ReadOnlySpan<double> classes,
        ReadOnlySpan<double> intercepts,
        ReadOnlySpan<double> coefficients,
        double lambda
    )
    {
        Require.That(classes.Length >= 2, "A multinomial model needs at least two classes.");
        Require.Length(intercepts.Length, classes.Length, "The list of intercepts");
        Require.That(coefficients.Length % classes.Length == 0, "Every class must have as many coefficients.");
        Loss = Loss.Multinomial;
        this.classes = classes.ToArray();
        this.intercepts = intercepts.ToArray();
        this.coefficients = CoefficientList.Of(classes.Length, coefficients);
        Lambda = lambda;
    }

    /// <summary>Makes a model from its coefficients that are not 0, which it copies.</summary>
    /// <param name="loss">The loss that was minimised.</param>
    /// <param name="intercepts">Each class's intercept, or the only one.</param>
    /// <param name="columns">The number of features in a row.</param>
    /// <param name="indices">Places in <see cref="Coefficients"/>, which must ascend.</param>
    /// <param name="values">The coefficients in those places.</param>
    /// <param name="lambda">The weight that the penalty had.</param>
    /// <param name="classes">A multinomial model's labels. Any other model has none.</param>
    public RegressionModel(
        Loss loss,
        ReadOnlySpan<double> intercepts,
        int columns,
        ReadOnlySpan<int> indices,
        ReadOnlySpan<double> values,
        double lambda,
        ReadOnlySpan<double> classes = default
    )
    {
        ArgumentNullException.ThrowIfNull(loss);
        Require.That(
            loss.Link == LinkFunction.Softmax ? classes.Length >= 2 : classes.IsEmpty,
            "A multinomial model needs at least two classes, and any other model has none."
        );
        Require.Length(intercepts.Length, Math.Max(1, classes.Length), "The list of intercepts");
        long count = (long)intercepts.Length * columns;
        Require.Value(count >= 0 && count <= Array.MaxLength, count, "The number of coefficients", "that of an array");
        Require.Length(indices.Length, values.Length, "The list of indices");
        Require.Within(indices, (int)count, "coefficient");
        Require.That(UnsortedEntries.Ascends(indices), "The coefficients' indices must ascend.");

        Loss = loss;
        this.classes = classes.ToArray();
        this.intercepts = intercepts.ToArray();
        coefficients = CoefficientList.Of(intercepts.Length, columns, indices, values);
        Lambda = lambda;
    }

    /// <summary>The loss that was minimised, with its parameter.</summary>
    public Loss Loss { get; }

    /// <summary>The linear prediction where every feature is 0. It is 0 for a multinomial model.</summary>
    public double Intercept => classes.Length == 0 ? intercepts[0] : 0;

    /// <summary>
    /// One for each column. A multinomial model has those of one class after another. A sparse model makes this list
    /// when it is first asked for, so prefer <see cref="Indices"/> and <see cref="Values"/> if there are millions.
    /// </summary>
    public ReadOnlySpan<double> Coefficients => coefficients.All;

    /// <summary>The places in <see cref="Coefficients"/>, ascending, of those that are not 0.</summary>
    public ReadOnlyMemory<int> Indices => coefficients.Indices;

    /// <summary>The coefficients in those places.</summary>
    public ReadOnlyMemory<double> Values => coefficients.Values;

    /// <summary>The number of features in a row.</summary>
    public int Columns => coefficients.Columns;

    /// <summary>A multinomial model's labels, which a fit sorts. Empty for any other model.</summary>
    public ReadOnlySpan<double> Classes => classes;

    /// <summary>Each class's intercept, or the only one.</summary>
    public ReadOnlySpan<double> Intercepts => intercepts;

    /// <summary>
    /// What turns a Cox model's predictions into chances of survival. A fit has it, but a path's points do not, and a
    /// fit with strata has <see cref="BaselinesByStratum"/> instead.
    /// </summary>
    public BaselineHazard? Baseline { get; init; }

    /// <summary>Each stratum's baseline under its label, if the model is a Cox fit with strata.</summary>
    public IReadOnlyDictionary<int, BaselineHazard>? BaselinesByStratum { get; init; }

    /// <summary>
    /// A name for each column, or null if the data had none. Messages then call them x1, x2 and so on.
    /// </summary>
    public IReadOnlyList<string>? FeatureNames
    {
        get;
        init
        {
            Require.Length(value?.Count ?? Columns, Columns, "The list of feature names");
            field = value;
        }
    }

    /// <summary>The weight that the penalty had.</summary>
    public double Lambda { get; }

    /// <summary>
    /// How the fit that made the model ended. Unless it converged, the model may be far from the best.
    /// </summary>
    public SolveStatus Status { get; init; }

    /// <summary>
    /// Whether the model was fitted with offsets, so that its predictions need them too. Leaving them out predicts at
    /// an offset of 0.
    /// </summary>
    public bool NeedsOffsets { get; init; }

    /// <summary>
    /// Each feature's coefficient under its name, in order. Of columns with one name, it has the first.
    /// </summary>
    /// <param name="place">In a multinomial model, the class's place in <see cref="Classes"/>.</param>
    public IReadOnlyDictionary<string, double> CoefficientsByName(int place = 0)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)place, (uint)intercepts.Length, nameof(place));
        var named = new OrderedDictionary<string, double>();
        for (int column = 0; column < Columns; column++)
            named.TryAdd(ModelText.NameOf(this, column), Coefficients[place * Columns + column]);
        return named;
    }

    /// <summary>The loss, lambda, and the formula of the linear prediction, with the first few of its terms.</summary>
    public override string ToString() => ModelText.Of(this);
}
