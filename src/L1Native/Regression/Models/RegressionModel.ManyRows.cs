namespace L1Native;

#pragma warning disable RS0026, RS0027 // The overloads differ in their required arguments.

// Predictions for all the rows of an operator, and what they share with those for one row.
public sealed partial class RegressionModel
{
    /// <summary>Overwrites <paramref name="result"/> with each row's linear prediction.</summary>
    /// <exception cref="InvalidOperationException">The model is multinomial, and so has several.</exception>
    public void PredictLinear(ILinearOperator rows, Span<double> result, ReadOnlySpan<double> offsets = default)
    {
        ArgumentNullException.ThrowIfNull(rows);
        RequireOneOutput();
        Require.LengthIfGiven(offsets.Length, rows.Rows, "The list of offsets");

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

    /// <summary>
    /// Overwrites <paramref name="result"/> with the probability of each class, one row after another. A logistic model
    /// has two, with the greater label last, and takes offsets of 0.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model is neither logistic nor multinomial.</exception>
    public void PredictProbabilities(ILinearOperator rows, Span<double> result)
    {
        ArgumentNullException.ThrowIfNull(rows);
        int labels = CountLabels();
        Require.Length(result.Length, checked(rows.Rows * labels), "The list of probabilities");
        using MemoryLease lease = ColumnSubset.MatrixOf(rows)?.LeaseFor(result) ?? default;
        using var linear = new Scratch(rows.Rows);
        for (int place = 0; place < intercepts.Length; place++)
        {
            Combine(rows, place, linear.Span);
            for (int row = 0; row < rows.Rows; row++)
                result[row * labels + place] = linear.Span[row];
        }

        for (int row = 0; row < rows.Rows; row++)
            ToProbabilities(result.Slice(row * labels, labels));
    }

    private void Combine(ILinearOperator rows, int place, Span<double> result)
    {
        Require.Length(rows.Columns, Columns, "Each row of features");
        ReadOnlySpan<double> own = Coefficients.Slice(place * Columns, Columns);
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

    /// <summary>Turns the linear predictions at the start of a row into its probability of each label.</summary>
    private void ToProbabilities(Span<double> row)
    {
        if (classes.Length > 0)
        {
            MultinomialLoss.ToProbabilities(row);
            return;
        }

        // Subtracting from 1 would lose the digits of a small probability.
        double logOdds = row[0];
        row[0] = Loss.Mean(-logOdds);
        row[1] = Loss.Mean(logOdds);
    }

    private double LikeliestLabel(ReadOnlySpan<double> chances) =>
        double.IsNaN(chances[0]) ? double.NaN : classes[MultinomialLoss.Likeliest(chances)];

    private int CountLabels() =>
        Loss.Link switch
        {
            LinkFunction.Softmax => classes.Length,
            LinkFunction.Logit => 2,
            _ => throw new InvalidOperationException(
                "Only a logistic or multinomial model has a probability for each class: call Predict."
            ),
        };

    private void RequireOneOutput()
    {
        if (classes.Length > 0)
        {
            throw new InvalidOperationException(
                "A multinomial model has a linear prediction for each class: call PredictProbabilities."
            );
        }
    }
}
