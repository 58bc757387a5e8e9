namespace L1Native;

/// <summary>The rows that a study keeps out of its fit, and what they say of it.</summary>
internal sealed class HoldoutRows
{
    private readonly FitJob job;
    private readonly List<int> rows;
    private readonly double[] trainingWeights;

    public HoldoutRows(FitJob job, double share)
    {
        this.job = job;
        var splitter = new RowSplitter(job);
        bool isForward = job.Options.FoldScheme == FoldScheme.Forward;
        bool[] isHeld = isForward ? splitter.TakeLast(share) : splitter.Draw(share, draw: 0);
        rows = [.. Enumerable.Range(0, isHeld.Length).Where(row => isHeld[row] && job.Weights[row] > 0)];
        trainingWeights = splitter.WeightsOf(isHeld, mark: false);
        Require.That(rows.Count > 0, "The holdout's share is too small to take any row or group.");
        Require.That(Vectors.CountNonzeros(trainingWeights) >= 2, "The holdout leaves fewer than 2 rows to fit.");
    }

    public FitJob TrainingJob(FitOptions options)
    {
        FitJob training = job.ForPart(trainingWeights, options, isFold: false);
        Require.That(
            Strata.AreAllIn(training),
            "The holdout takes all the rows of a label or class, or all the events: give it a smaller share."
        );
        return training;
    }

    public HoldoutResult Judge(Blend fitted, RegressionModel model, List<string> warnings)
    {
        var scored = new ScoredRows(job, rows);
        double[] predictions = new double[rows.Count * job.Outputs];
        scored.Predict(fitted, predictions);

        var scores = new OrderedDictionary<string, double>();
        foreach (Score score in Score.AllFor(model.Loss).Append(job.Options.Score).OfType<Score>())
            scores[score.Name] = scored.Measure(score, predictions);
        return new HoldoutResult([.. rows], scores, new Intervals(job, rows, model, warnings).Find());
    }

    /// <summary>Writes these rows' predictions into a table of all rows, unless that is empty.</summary>
    public void Predict(Blend fitted, double[] table)
    {
        if (table.Length > 0)
            new ScoredRows(job, rows).PredictInPlace(fitted, table);
    }
}
