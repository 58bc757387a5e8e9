namespace L1Native;

/// <summary>
/// Scores Cox's loss by what the held-out rows add to it, as Verweij and van Houwelingen proposed. A fold's own rows
/// would make risk sets too small to judge by.
/// </summary>
internal sealed class RiskSetScores(FitJob job, SurvivalFamily family, FoldAssignment folds) : HeldOutScores(folds)
{
    private readonly PartialLikelihood ofAllRows = family.LossUnder(job.Weights);
    private readonly double[] heldOutWeights =
    [
        .. Enumerable.Range(0, folds.Count).Select(fold => folds.RowsOf(fold).Sum(row => job.Weights[row])),
    ];

    /// <summary>A slot holds each fold's held-out loss.</summary>
    protected override int SlotLength => Folds.Count;

    public override void Record(int slot, int fold, Blend fitted)
    {
        double trainingMean = fitted.LossValue * fitted.Penalised.Response.ValueUnit;
        double trainingWeight = Vectors.Sum(Folds.WeightsWith(fold, job.Weights)) - heldOutWeights[fold];
        double added = LossWith(fold).Sum(fitted.Predictions()) - trainingWeight * trainingMean;
        Slots[slot][fold] = added * Folds.Shares[fold] / heldOutWeights[fold];
    }

    protected override double LeastLossOf(int fold)
    {
        PartialLikelihood ofTraining = family.LossUnder(Folds.WeightsWithout(fold, job.Weights));
        double added = LossWith(fold).LeastSum() - ofTraining.LeastSum();
        return added * Folds.Shares[fold] / heldOutWeights[fold];
    }

    protected override double[] LossByFold(int slot) => Slots[slot];

    /// <summary>The loss on the rows that a fold trains on or holds out.</summary>
    private PartialLikelihood LossWith(int fold)
    {
        double[] seen = Folds.WeightsWith(fold, job.Weights);
        return seen == job.Weights ? ofAllRows : family.LossUnder(seen);
    }
}
