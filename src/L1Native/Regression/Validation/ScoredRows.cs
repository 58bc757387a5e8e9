namespace L1Native;

/// <summary>Some rows that a fit held out, in the form that a <see cref="Score"/> takes them.</summary>
internal sealed class ScoredRows(FitJob job, List<int> rows)
{
    private readonly double[] targets = [.. rows.Select(job.Family.TargetForScores)];
    private readonly double[] weights = RowLists.Pick<double>(job.Weights, rows);
    private readonly double[] entries = RowLists.Pick(job.Options.Entries, rows);
    private readonly int[] strata = RowLists.Pick(job.Options.Strata, rows);

    public int Count => rows.Count;

    public double Weight => Vectors.Sum(weights);

    /// <summary>Writes each row's expected target, or its probability of each class in turn.</summary>
    public void Predict(Blend fitted, Span<double> predictions)
    {
        Loss loss = fitted.Penalised.Response.Loss;
        int outputs = job.Outputs;
        for (int at = 0; at < rows.Count; at++)
        {
            Span<double> own = predictions.Slice(at * outputs, outputs);
            for (int output = 0; output < outputs; output++)
                own[output] = loss.Mean(fitted.PredictionOf(output * job.Matrix.Rows + rows[at]));
            if (loss.Link == LinkFunction.Softmax)
                MultinomialLoss.ToProbabilities(own);
        }
    }

    /// <summary>Writes the same into these rows' places in a table of all rows.</summary>
    public void PredictInPlace(Blend fitted, Span<double> table)
    {
        int outputs = job.Outputs;
        using var own = new Scratch(rows.Count * outputs);
        Predict(fitted, own.Span);
        for (int at = 0; at < rows.Count; at++)
            own.Span.Slice(at * outputs, outputs).CopyTo(table[(rows[at] * outputs)..]);
    }

    public double Measure(Score score, ReadOnlySpan<double> predictions) =>
        score.Measure(predictions, targets, weights, entries, strata);
}
