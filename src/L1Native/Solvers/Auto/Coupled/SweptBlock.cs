namespace L1Native;

/// <summary>Lowers a block's model by one sweep of coordinate descent, on compact copies of its columns.</summary>
internal sealed class SweptBlock : IBlockSolver
{
    private readonly WorkCounter work;
    private readonly CompactColumns columns;
    private readonly DescentPoint point;
    private readonly CoordinateSweep sweep;

    /// <summary>The point's image before a sweep, when it holds only the slopes.</summary>
    private readonly ArraySegment<float> firstImage;

    public SweptBlock(WorkingColumns working, int rows, WorkCounter work)
    {
        this.work = work;
        columns = new CompactColumns(working, rows);
        point = new DescentPoint(columns, rows);
        sweep = new CoordinateSweep(working, columns, point, rows);
        firstImage = FloatVectors.Allocate(rows);
    }

    public double Resolution => columns.Lines.Resolution;

    public void Reweigh(ReadOnlySpan<double> weights) => columns.Reweigh(weights, imageFactors: firstImage);

    public void Retain(ReadOnlySpan<int> positions) => columns.Retain(positions);

    public double Lower(Subproblem model, ReadOnlySpan<double> gradient, Span<double> rows, Deadline deadline)
    {
        columns.Extend();
        point.AnchorAt(model, gradient);
        point.TakeSlopes(rows);
        point.Image.CopyTo(firstImage);

        sweep.Prepare();
        SweepResult result = sweep.Run(margin: model.Penalty.LargestResidual(model.X, model.Gradient));
        work.Sweeps++;

        FloatVectors.AddScaled(-1, firstImage, point.Image);
        point.WriteRowChanges(rows);
        return result.Residual;
    }

    public void AddPull(Subproblem model, Span<double> slopes)
    {
        columns.Extend();
        point.AnchorAt(model);
        point.UpdateGradient(slopes);
    }
}
