namespace L1Native;

/// <summary>Scores each fold by the caller's <see cref="Score"/>, negated if need be so that lower is better.</summary>
internal sealed class ChosenScores(FitJob job, FoldAssignment folds, Score score) : HeldOutScores(folds)
{
    private readonly ScoredRows?[] rowsByFold = new ScoredRows?[folds.Count];

    /// <summary>A slot holds each fold's score on this rank's rows, times their weight.</summary>
    protected override int SlotLength => Folds.Count;

    public override void Record(int slot, int fold, Blend fitted)
    {
        ScoredRows heldOut = rowsByFold[fold] ??= new ScoredRows(job, Folds.RowsOf(fold));
        using var predictions = new Scratch(heldOut.Count * job.Outputs);
        heldOut.Predict(fitted, predictions.Span);
        double value = heldOut.Count == 0 ? 0 : heldOut.Measure(score, predictions.Span);
        Slots[slot][fold] = (score.IsHigherBetter ? -value : value) * heldOut.Weight;
    }

    protected override double[] LossByFold(int slot)
    {
        job.Ranks.Sum(Slots[slot]);
        Require.That(
            !Slots[slot].Any(double.IsNaN),
            $"The {score.Name} score is not a number on one fold, which may lack a label or an event: use fewer folds."
        );
        return Slots[slot];
    }
}
