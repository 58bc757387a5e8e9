namespace L1Native;

/// <summary>Says which designs get a <see cref="GradientScreen"/>, and prepares what their screens share.</summary>
internal static class Screening
{
    public static bool Pays(Design design)
    {
        FitJob job = design.Job;
        DataShape shape = job.Shape;

        // Ranks may hold copies of different columns, and would then disagree on when to screen.
        bool canReadColumns = shape.IsByColumn || (job.Matrix is DenseOperator && !job.IsSharded);
        return design.HasUnitColumns
            && job.Outputs == 1
            && canReadColumns
            && Route.Screens(design.Features, shape.StoredEntries / job.Matrix.Columns, shape.IsByColumn);
    }

    /// <summary>Gives the design's job its <see cref="FitJob.Rounded"/> columns, if so many solves repay them.</summary>
    public static void Prepare(Design design, int solves)
    {
        FitJob job = design.Job;
        if (job.Stored is not { ByColumn: true, Store: DenseStore<double> store } || job.Rounded is not null)
            return;

        bool canUse = Pays(design) && !job.IsSharded && job.Options.Method == Method.Auto;
        if (!canUse || !Route.RoundsColumns(design.Features, store.Length, solves, MachineMemory.Bytes))
            return;

        ColumnMoments moments = design.Moments;
        double[] sizes = Array.ConvertAll(moments.Deviations, size => Math.Max(size, RowStatistics.LeastDivisor));
        double[] marks = Array.ConvertAll(job.Weights, weight => weight > 0 ? 1.0 : 0);
        job.Work.Passes++;
        job.Rounded = new RoundedColumns(store, moments.Means, sizes, marks);
    }
}
