namespace L1Native;

/// <summary>Scores each fold by the caller's <see cref="Score"/>, negated if need be so that lower is better.</summary>
internal sealed class ChosenScores(FitJob job, Loss loss, FoldAssignment folds, Score score) : HeldOutScores(folds)
{
    /// <summary>A slot holds each fold's score on this rank's rows, times their weight.</summary>
    protected override int SlotLength => Folds.Count;

    public override void Record(int slot, int fold, Blend fitted)
    {
        int count = Folds.FoldOfRow.AsSpan().Count(fold);
        using var predictions = new Scratch(count * job.Outputs);
        using var targets = new Scratch(count);
        using var weights = new Scratch(count);
        for (int at = 0, row = -1; at < count; at++)
        {
            row = Folds.NextRow(fold, row + 1);
            Predict(fitted, row, predictions.Span.Slice(at * job.Outputs, job.Outputs));
            targets.Span[at] = job.Family.TargetForScores(row);
            weights.Span[at] = job.Weights[row];
        }

        double value = count == 0 ? 0 : score.Measure(predictions.Span, targets.Span, weights.Span);
        Slots[slot][fold] = (score.IsHigherBetter ? -value : value) * Vectors.Sum(weights.Span);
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

    private void Predict(Blend fitted, int row, Span<double> predictions)
    {
        for (int output = 0; output < predictions.Length; output++)
            predictions[output] = loss.Mean(fitted.PredictionOf(output * job.Matrix.Rows + row));
        if (loss.Link == LinkFunction.Softmax)
            MultinomialLoss.ToProbabilities(predictions);
    }
}
