namespace L1Native;

/// <summary>Some rows that a fit held out, in the form that a <see cref="Score"/> takes them.</summary>
internal sealed class ScoredRows(FitJob job, List<int> rows)
{
    private readonly double[] targets = [.. rows.Select(job.Family.TargetForScores)];
    private readonly double[] weights = Pick<double>(job.Weights, rows);
    private readonly double[] entries = Pick(job.Options.Entries, rows);
    private readonly int[] strata = Pick(job.Options.Strata, rows);

    public int Count => rows.Count;

    public double Weight => Vectors.Sum(weights);

    /// <summary>The entries of some rows, or none if the list was not given.</summary>
    public static T[] Pick<T>(ReadOnlyMemory<T> list, List<int> rows) =>
        list.IsEmpty ? [] : [.. rows.Select(row => list.Span[row])];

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

    public double Measure(Score score, ReadOnlySpan<double> predictions) =>
        score.Measure(predictions, targets, weights, entries, strata);
}
