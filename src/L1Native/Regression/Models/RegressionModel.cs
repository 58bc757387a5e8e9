namespace L1Native;

/// <summary>
/// A fitted linear model, in the units of the data it was fitted to. It never changes, so threads may share it. A
/// feature whose coefficient is 0 has no effect on a prediction, even if it is NaN or infinite.
/// </summary>
public sealed class RegressionModel
{
    private readonly double[] coefficients;

    /// <summary>Copies the coefficients.</summary>
    public RegressionModel(Loss loss, double intercept, ReadOnlySpan<double> coefficients, double lambda)
    {
        ArgumentNullException.ThrowIfNull(loss);
        Loss = loss;
        Intercept = intercept;
        this.coefficients = coefficients.ToArray();
        Lambda = lambda;
    }

    /// <summary>The loss that was minimised, with its parameter.</summary>
    public Loss Loss { get; }

    /// <summary>The linear prediction where every feature is 0.</summary>
    public double Intercept { get; }

    /// <summary>One for each column.</summary>
    public ReadOnlySpan<double> Coefficients => coefficients;

    /// <summary>The weight that the penalty had.</summary>
    public double Lambda { get; }

    /// <summary>
    /// Whether the model was fitted with offsets, so that its predictions need them too. Leaving them out predicts at
    /// an offset of 0.
    /// </summary>
    public bool NeedsOffsets { get; init; }

    /// <summary>
    /// Features . coefficients + intercept + offset: for the logistic loss, the log odds. Allocates nothing.
    /// </summary>
    public double PredictLinear(ReadOnlySpan<double> features, double offset = 0)
    {
        Require.Length(features.Length, coefficients.Length, "The row of features");
        double sum = Vectors.Dot(features, coefficients);
        if (double.IsNaN(sum))
            sum = UsedColumns.Dot(features, coefficients);
        return sum + Intercept + offset;
    }

    /// <summary>
    /// The expected target of one row: for the logistic loss, the probability of the greater label. Allocates nothing.
    /// </summary>
    public double Predict(ReadOnlySpan<double> features, double offset = 0) =>
        Loss.Mean(PredictLinear(features, offset));

    /// <summary>Overwrites <paramref name="result"/> with each row's linear prediction.</summary>
    public void PredictLinear(ILinearOperator rows, Span<double> result, ReadOnlySpan<double> offsets = default)
    {
        ArgumentNullException.ThrowIfNull(rows);
        Require.Length(rows.Columns, coefficients.Length, "Each row of features");
        if (!offsets.IsEmpty)
            Require.Length(offsets.Length, rows.Rows, "The list of offsets");

        offsets = Require.ApartFrom(offsets, result);
        rows.Apply(coefficients, result);
        if (double.IsNaN(Vectors.Sum(result)))
            UsedColumns.Mend(rows, coefficients, result);

        Vectors.Scale(1, result, result, Intercept);
        Vectors.AddScaled(1, offsets, result);
    }

    /// <summary>Overwrites <paramref name="result"/> with each row's expected target.</summary>
    public void Predict(ILinearOperator rows, Span<double> result, ReadOnlySpan<double> offsets = default)
    {
        PredictLinear(rows, result, offsets);
        foreach (ref double value in result)
            value = Loss.Mean(value);
    }
}
