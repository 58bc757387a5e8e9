namespace L1Native;

/// <summary>
/// Scores a robust loss with far predictions moved towards their targets, so that outliers do not choose lambda. What
/// counts as far depends on all folds' residuals, so every row's prediction is kept.
/// </summary>
internal sealed class ClippedScores(FitJob job, Loss loss, FoldAssignment folds) : HeldOutScores(folds)
{
    /// <summary>The slots of a long batch stay within this share of the data.</summary>
    private const double MostShareOfData = 0.25;

    public override int MostSlots => (int)(MostShareOfData * job.Shape.StoredEntries / job.Shape.TotalRows);

    /// <summary>A slot holds each row's prediction by the fold that held it out.</summary>
    protected override int SlotLength => job.Matrix.Rows;

    public override void Record(int slot, int fold, Blend fitted)
    {
        double[] heldOut = Slots[slot];
        for (int row = Folds.NextRow(fold, 0); row >= 0; row = Folds.NextRow(fold, row + 1))
            heldOut[row] = fitted.PredictionOf(row);
    }

    protected override double[] LossByFold(int slot)
    {
        double[] heldOut = Slots[slot];
        ClipResiduals(heldOut);

        using var losses = new Scratch(heldOut.Length);
        loss.RowFormulas().Values(new RowData(job.Targets, job.Weights), heldOut, losses.Span);
        return job.Statistics.TotalByGroup(losses.Span, Folds.FoldOfRow, Folds.Count);
    }

    private void ClipResiduals(double[] heldOut)
    {
        double[] targets = job.Targets;
        double[] residuals = heldOut; // They share their memory.
        Vectors.Subtract(heldOut, targets, residuals);

        double deviation = job.Statistics.SmoothDeviation(residuals);
        double limit = deviation > 0 ? RowStatistics.OutlierDeviations * deviation : double.PositiveInfinity;
        for (int i = 0; i < heldOut.Length; i++)
            heldOut[i] = targets[i] + Math.Clamp(residuals[i], -limit, limit);
    }
}
