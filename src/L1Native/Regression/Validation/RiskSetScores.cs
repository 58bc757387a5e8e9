namespace L1Native;

/// <summary>
/// Scores Cox's loss by what the held-out rows add to it, as Verweij and van Houwelingen proposed. A fold's own rows
/// would make risk sets too small to judge by.
/// </summary>
internal sealed class RiskSetScores(FitJob job, FoldAssignment folds) : HeldOutScores(folds)
{
    private readonly PartialLikelihood ofAllRows = job.Survival!.LossUnder(job.Weights);

    /// <summary>A slot holds each fold's held-out loss.</summary>
    protected override int SlotLength => Folds.Count;

    public override void Record(int slot, int fold, Blend fitted)
    {
        double[] seen = Folds.WeightsWith(fold, job.Weights);
        PartialLikelihood withFold = seen == job.Weights ? ofAllRows : job.Survival!.LossUnder(seen);

        double heldOutWeight = 0;
        for (int row = Folds.NextRow(fold, 0); row >= 0; row = Folds.NextRow(fold, row + 1))
            heldOutWeight += job.Weights[row];

        double trainingMean = fitted.LossValue * fitted.Penalised.Response.ValueUnit;
        double added = withFold.Sum(fitted.Predictions()) - (Vectors.Sum(seen) - heldOutWeight) * trainingMean;
        Slots[slot][fold] = added * Folds.Shares[fold] / heldOutWeight;
    }

    protected override double[] LossByFold(int slot) => Slots[slot];
}
