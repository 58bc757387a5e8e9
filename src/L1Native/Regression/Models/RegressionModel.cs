namespace L1Native;

/// <summary>
/// A fitted linear model, in the units of the data it was fitted to. It never changes, so threads may share it. A
/// feature whose coefficient is 0 has no effect on a prediction, even if it is NaN or infinite.
/// </summary>
public sealed class RegressionModel
{
    private readonly double[] coefficients;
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
        this.coefficients = coefficients.ToArray();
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
        this.coefficients = coefficients.ToArray();
        Lambda = lambda;
    }

    /// <summary>Keeps the arrays, which nothing else may change. It has classes only if it is multinomial.</summary>
    internal RegressionModel(Loss loss, double[] classes, double[] intercepts, double[] coefficients, double lambda)
    {
        Loss = loss;
        this.classes = classes;
        this.intercepts = intercepts;
        this.coefficients = coefficients;
        Lambda = lambda;
    }

    /// <summary>The loss that was minimised, with its parameter.</summary>
    public Loss Loss { get; }

    /// <summary>The linear prediction where every feature is 0. It is 0 for a multinomial model.</summary>
    public double Intercept => classes.Length == 0 ? intercepts[0] : 0;

    /// <summary>One for each column. A multinomial model has those of one class after another.</summary>
    public ReadOnlySpan<double> Coefficients => coefficients;

    /// <summary>The number of features in a row.</summary>
    public int Columns => coefficients.Length / intercepts.Length;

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
            named.TryAdd(ModelText.NameOf(this, column), coefficients[place * Columns + column]);
        return named;
    }

    /// <summary>The loss, lambda, and the formula of the linear prediction, with the first few of its terms.</summary>
    public override string ToString() => ModelText.Of(this);

    /// <summary>
    /// Features . coefficients + intercept + offset: for the logistic loss, the log odds. Allocates nothing.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model is multinomial, and so has several.</exception>
    public double PredictLinear(ReadOnlySpan<double> features, double offset = 0)
    {
        RequireClasses(areWanted: false);
        return Combine(features, place: 0) + offset;
    }

    /// <summary>
    /// The expected target of one row. For the logistic loss it is the probability of the greater label, for Cox's the
    /// relative risk, and for the multinomial the likeliest label. Allocates nothing.
    /// </summary>
    public double Predict(ReadOnlySpan<double> features, double offset = 0)
    {
        if (classes.Length == 0)
            return Loss.Mean(PredictLinear(features, offset));

        using var chances = new Scratch(classes.Length);
        PredictProbabilities(features, chances.Span);
        return LikeliestLabel(chances.Span);
    }

    /// <summary>Overwrites <paramref name="result"/> with each row's linear prediction.</summary>
    /// <exception cref="InvalidOperationException">The model is multinomial, and so has several.</exception>
    public void PredictLinear(ILinearOperator rows, Span<double> result, ReadOnlySpan<double> offsets = default)
    {
        ArgumentNullException.ThrowIfNull(rows);
        RequireClasses(areWanted: false);
        if (!offsets.IsEmpty)
            Require.Length(offsets.Length, rows.Rows, "The list of offsets");

        offsets = Require.ApartFrom(offsets, result);
        Combine(rows, place: 0, result);
        Vectors.AddScaled(1, offsets, result);
    }

    /// <summary>Overwrites <paramref name="result"/> with each row's expected target.</summary>
    public void Predict(ILinearOperator rows, Span<double> result, ReadOnlySpan<double> offsets = default)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (classes.Length > 0)
        {
            PredictLabels(rows, result);
            return;
        }

        PredictLinear(rows, result, offsets);
        foreach (ref double value in result)
            value = Loss.Mean(value);
    }

    /// <summary>Overwrites <paramref name="result"/> with one row's probability of each class.</summary>
    /// <exception cref="InvalidOperationException">The model is not multinomial.</exception>
    public void PredictProbabilities(ReadOnlySpan<double> features, Span<double> result)
    {
        RequireClasses(areWanted: true);
        Require.Length(result.Length, classes.Length, "The list of probabilities");
        features = Require.ApartFrom(features, result);
        for (int place = 0; place < classes.Length; place++)
            result[place] = Combine(features, place);
        MultinomialLoss.ToProbabilities(result);
    }

    /// <summary>
    /// Overwrites <paramref name="result"/> with the probability of each class, one row after another.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model is not multinomial.</exception>
    public void PredictProbabilities(ILinearOperator rows, Span<double> result)
    {
        ArgumentNullException.ThrowIfNull(rows);
        RequireClasses(areWanted: true);
        Require.Length(result.Length, checked(rows.Rows * classes.Length), "The list of probabilities");
        using MemoryLease lease = ColumnSubset.MatrixOf(rows)?.LeaseFor(result) ?? default;
        using var ofClass = new Scratch(rows.Rows);
        for (int place = 0; place < classes.Length; place++)
        {
            Combine(rows, place, ofClass.Span);
            for (int row = 0; row < rows.Rows; row++)
                result[row * classes.Length + place] = ofClass.Span[row];
        }

        for (int row = 0; row < rows.Rows; row++)
            MultinomialLoss.ToProbabilities(result.Slice(row * classes.Length, classes.Length));
    }

    /// <summary>The linear prediction of the class in the given place, or the only one.</summary>
    private double Combine(ReadOnlySpan<double> features, int place)
    {
        Require.Length(features.Length, Columns, "The row of features");
        ReadOnlySpan<double> own = coefficients.AsSpan(place * Columns, Columns);

        // A service's own threads predict side by side, and should get the same bits on any machine.
        using var scope = new ComputeScope(threads: 1);
        double sum = Vectors.Dot(features, own);
        if (double.IsNaN(sum))
            sum = UsedColumns.Dot(features, own);
        return sum + intercepts[place];
    }

    private void Combine(ILinearOperator rows, int place, Span<double> result)
    {
        Require.Length(rows.Columns, Columns, "Each row of features");
        ReadOnlySpan<double> own = coefficients.AsSpan(place * Columns, Columns);
        rows.Apply(own, result);
        if (double.IsNaN(Vectors.Sum(result)))
            UsedColumns.Mend(rows, own, result);
        Vectors.Scale(1, result, result, intercepts[place]);
    }

    private void PredictLabels(ILinearOperator rows, Span<double> result)
    {
        Require.Length(result.Length, rows.Rows, "The vector over rows");
        using var chances = new Scratch(checked(rows.Rows * classes.Length));
        PredictProbabilities(rows, chances.Span);
        for (int row = 0; row < result.Length; row++)
            result[row] = LikeliestLabel(chances.Span.Slice(row * classes.Length, classes.Length));
    }

    private double LikeliestLabel(ReadOnlySpan<double> chances) =>
        double.IsNaN(chances[0]) ? double.NaN : classes[MultinomialLoss.Likeliest(chances)];

    private void RequireClasses(bool areWanted)
    {
        if (areWanted == classes.Length > 0)
            return;

        throw new InvalidOperationException(
            areWanted
                ? "Only a multinomial model has a probability for each class: call Predict."
                : "A multinomial model has a linear prediction for each class: call PredictProbabilities."
        );
    }
}
