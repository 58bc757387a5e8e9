using System.Runtime.CompilerServices;

namespace L1Native;

#pragma warning disable RS0026, RS0027 // The overloads differ in required arguments, and priorities settle ties.

// Predictions for one row: of doubles, of floats, or sparse. None allocates.
public sealed partial class RegressionModel
{
    private interface IRow
    {
        /// <summary>
        /// The row's product with the coefficients of the class in the given place, or the only ones.
        /// </summary>
        double Dot(CoefficientList coefficients, int place);
    }

    /// <summary>
    /// The expected target of one row. For the logistic loss it is the probability of the greater label, for Cox's the
    /// relative risk, and for the multinomial the likeliest label. It allocates nothing, and its time follows the
    /// number of coefficients that are not 0.
    /// </summary>
    public double Predict(ReadOnlySpan<double> features, double offset = 0) => MeanOf(RowOf(features), offset);

    /// <inheritdoc cref="Predict(ReadOnlySpan{double}, double)"/>
    [OverloadResolutionPriority(-1)]
    public double Predict(ReadOnlySpan<float> features, double offset = 0) => MeanOf(RowOf(features), offset);

    /// <summary>The expected target of a sparse row. It allocates nothing.</summary>
    /// <param name="indices">The row's columns, from 0 and in any order. One that repeats counts each time.</param>
    /// <param name="values">The feature in each of those columns. All others are 0.</param>
    /// <param name="offset">What is added to the linear prediction.</param>
    [OverloadResolutionPriority(-1)]
    public double Predict(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, double offset = 0) =>
        MeanOf(RowOf(indices, values), offset);

    /// <summary>
    /// Features . coefficients + intercept + offset: for the logistic loss, the log odds. It allocates nothing.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model is multinomial, and so has several.</exception>
    public double PredictLinear(ReadOnlySpan<double> features, double offset = 0) => LinearOf(RowOf(features), offset);

    /// <inheritdoc cref="PredictLinear(ReadOnlySpan{double}, double)"/>
    [OverloadResolutionPriority(-1)]
    public double PredictLinear(ReadOnlySpan<float> features, double offset = 0) => LinearOf(RowOf(features), offset);

    /// <summary>The linear prediction of a sparse row. It allocates nothing.</summary>
    /// <inheritdoc cref="Predict(ReadOnlySpan{int}, ReadOnlySpan{double}, double)"/>
    /// <exception cref="InvalidOperationException">The model is multinomial, and so has several.</exception>
    [OverloadResolutionPriority(-1)]
    public double PredictLinear(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, double offset = 0) =>
        LinearOf(RowOf(indices, values), offset);

    /// <summary>
    /// Overwrites <paramref name="result"/> with one row's probability of each class. A logistic model has two, with
    /// the greater label last, and takes an offset of 0. It allocates nothing.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model is neither logistic nor multinomial.</exception>
    public void PredictProbabilities(ReadOnlySpan<double> features, Span<double> result) =>
        ProbabilitiesOf(RowOf(features), result, offset: 0);

    /// <inheritdoc cref="PredictProbabilities(ReadOnlySpan{double}, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void PredictProbabilities(ReadOnlySpan<float> features, Span<double> result) =>
        ProbabilitiesOf(RowOf(features), result, offset: 0);

    /// <summary>
    /// Overwrites <paramref name="result"/> with a sparse row's probability of each class. A logistic model has two,
    /// with the greater label last, and adds the offset to its log odds. It allocates nothing.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model is neither logistic nor multinomial.</exception>
    public void PredictProbabilities(
        ReadOnlySpan<int> indices,
        ReadOnlySpan<double> values,
        Span<double> result,
        double offset = 0
    ) => ProbabilitiesOf(RowOf(indices, values), result, offset);

    private DoubleRow RowOf(ReadOnlySpan<double> features)
    {
        Require.Length(features.Length, Columns, "The row of features");
        return new DoubleRow(features);
    }

    private FloatRow RowOf(ReadOnlySpan<float> features)
    {
        Require.Length(features.Length, Columns, "The row of features");
        return new FloatRow(features);
    }

    private SparseRow RowOf(ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        Require.Length(indices.Length, values.Length, "The list of indices");
        Require.Within(indices, Columns, "column");
        return new SparseRow(indices, values);
    }

    private double LinearOf<TRow>(TRow row, double offset)
        where TRow : IRow, allows ref struct
    {
        RequireOneOutput();
        return row.Dot(coefficients, place: 0) + intercepts[0] + offset;
    }

    private double MeanOf<TRow>(TRow row, double offset)
        where TRow : IRow, allows ref struct
    {
        if (classes.Length == 0)
            return Loss.Mean(LinearOf(row, offset));

        using var chances = new Scratch(classes.Length);
        ProbabilitiesOf(row, chances.Span, offset);
        return LikeliestLabel(chances.Span);
    }

    private void ProbabilitiesOf<TRow>(TRow row, Span<double> result, double offset)
        where TRow : IRow, allows ref struct
    {
        Require.Length(result.Length, CountLabels(), "The list of probabilities");

        // The result may overlap the row, so it is written last.
        using var linear = new Scratch(intercepts.Length);
        for (int place = 0; place < intercepts.Length; place++)
            linear.Span[place] = row.Dot(coefficients, place) + intercepts[place] + offset;
        linear.Span.CopyTo(result);
        ToProbabilities(result);
    }

    private readonly ref struct DoubleRow(ReadOnlySpan<double> features) : IRow
    {
        private readonly ReadOnlySpan<double> features = features;

        public double Dot(CoefficientList coefficients, int place) => coefficients.Dot(features, place);
    }

    private readonly ref struct FloatRow(ReadOnlySpan<float> features) : IRow
    {
        private readonly ReadOnlySpan<float> features = features;

        public double Dot(CoefficientList coefficients, int place) => coefficients.Walk(features, place);
    }

    private readonly ref struct SparseRow(ReadOnlySpan<int> indices, ReadOnlySpan<double> values) : IRow
    {
        private readonly ReadOnlySpan<int> indices = indices;
        private readonly ReadOnlySpan<double> values = values;

        public double Dot(CoefficientList coefficients, int place) => coefficients.Dot(indices, values, place);
    }
}
