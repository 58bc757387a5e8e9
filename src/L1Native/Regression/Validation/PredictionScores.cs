namespace L1Native;

/// <summary>
/// Scores from the held-out rows' predictions. That costs no product, because a fold's fitter predicts its rows
/// without weight along with the rest.
/// </summary>
internal sealed class PredictionScores(FitJob job, Loss loss, FoldAssignment folds) : HeldOutScores(folds)
{
    /// <summary>Rows are gathered this many at a time, which stay in the nearest cache.</summary>
    private const int ChunkRows = 1024;

    /// <summary>A slot holds each fold's held-out loss on this rank's rows.</summary>
    protected override int SlotLength => Folds.Count;

    public override void Record(int slot, int fold, Blend fitted)
    {
        using var predictions = new Scratch(ChunkRows);
        using var targets = new Scratch(ChunkRows);
        using var weights = new Scratch(ChunkRows);

        double sum = 0;
        int row = Folds.NextRow(fold, 0);
        while (row >= 0)
        {
            int count = 0;
            for (; row >= 0 && count < ChunkRows; row = Folds.NextRow(fold, row + 1))
            {
                predictions.Span[count] = fitted.PredictionOf(row);
                targets.Span[count] = job.Targets[row];
                weights.Span[count] = job.Weights[row];
                count++;
            }

            sum += loss.RowFormulas()
                .Sum(new RowData(targets.Span[..count], weights.Span[..count]), predictions.Span[..count]);
        }

        Slots[slot][fold] = sum;
    }

    protected override double LeastLossOf(int fold)
    {
        List<int> rows = Folds.RowsOf(fold);
        double[] targets = RowLists.Pick<double>(job.Targets, rows);
        double[] weights = RowLists.Pick<double>(job.Weights, rows);
        return job.LossesOf(loss, targets, weights).LeastSum();
    }

    protected override double[] LossByFold(int slot)
    {
        job.Ranks.Sum(Slots[slot]);
        return Slots[slot];
    }
}
