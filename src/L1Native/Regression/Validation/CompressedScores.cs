namespace L1Native;

/// <summary>
/// Scores least squares without reading a row: a fold's held-out loss is its model's loss on all rows, less that on
/// its training rows.
/// </summary>
internal sealed class CompressedScores(CompressedProblem allRows, FoldAssignment folds) : HeldOutScores(folds)
{
    /// <summary>A slot holds each fold's held-out loss.</summary>
    protected override int SlotLength => Folds.Count;

    public override void Record(int slot, int fold, Blend fitted)
    {
        double onAllRows = allRows.LossOf(fitted.Model());
        double trainingMean = fitted.LossValue * fitted.Penalised.Response.ValueUnit;
        double trainingShare = 1 - Folds.Shares[fold];

        // Rounding can take the difference below 0.
        Slots[slot][fold] = Math.Max(0, onAllRows - trainingShare * trainingMean);
    }

    protected override double[] LossByFold(int slot) => Slots[slot];
}
