namespace L1Native;

/// <summary>
/// Scores the folds' models on the rows that they held out. It has a slot for each model of a batch, and different
/// folds may record at the same time.
/// </summary>
internal abstract class HeldOutScores(FoldAssignment folds)
{
    /// <summary>The longest batch that there is room for.</summary>
    public virtual int MostSlots => int.MaxValue;

    /// <summary>The mean loss of perfect predictions.</summary>
    public double Least => Vectors.Sum(LeastByFold);

    protected FoldAssignment Folds => folds;

    protected List<double[]> Slots { get; } = [];

    protected abstract int SlotLength { get; }

    private double[] LeastByFold => field ??= [.. Enumerable.Range(0, folds.Count).Select(LeastLossOf)];

    /// <summary>By the caller's score, or else by the loss, from the compressed rows if there are any.</summary>
    public static HeldOutScores For(FitJob job, Loss loss, FoldAssignment folds, CompressedProblem? allRows) =>
        job.Options.Score is Score score
            ? new ChosenScores(folds.Scored, folds, score)
            : job.Family.ScoreByLoss(job, loss, folds, allRows);

    /// <summary>Makes room for a batch of so many models.</summary>
    public void Reserve(int slots)
    {
        while (Slots.Count < slots)
            Slots.Add(new double[SlotLength]);
    }

    /// <summary>Notes how a model does on the rows that its fold held out.</summary>
    public abstract void Record(int slot, int fold, Blend fitted);

    /// <summary>
    /// The mean held-out loss, and the standard error of its excess over the least. Call it once, after every fold has
    /// recorded.
    /// </summary>
    public (double Mean, double StandardError) Score(int slot)
    {
        double[] losses = LossByFold(slot);
        double mean = Vectors.Sum(losses);
        double meanExcess = mean - Least;

        double variance = 0;
        for (int fold = 0; fold < folds.Count; fold++)
        {
            double share = folds.Shares[fold];
            double excess = (losses[fold] - LeastByFold[fold]) / share;
            variance += share * Math.Pow(excess - meanExcess, 2);
        }

        return (mean, Math.Sqrt(variance / (folds.Count - 1)));
    }

    /// <summary>Each fold's held-out loss, under weights that sum to 1 over all folds.</summary>
    protected abstract double[] LossByFold(int slot);

    /// <summary>The same for perfect predictions, which depends on the fold's targets alone.</summary>
    protected virtual double LeastLossOf(int fold) => 0;
}
