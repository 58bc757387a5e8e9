namespace L1Native;

/// <summary>What a fit and a path both begin with. The loss has its parameter, given or estimated.</summary>
internal sealed record Setup(Design Design, Loss Loss, Checkpoint? Checkpoint, ReadOnlyMemory<double> Deviations)
{
    private TwinColumns Twins { get; init; } = TwinColumns.None;

    /// <summary>Standardises the columns, opens any checkpoint, and completes the loss.</summary>
    public static Setup Of(FitJob job, JobKind kind)
    {
        DotTest.Run(job.Matrix, job.Work);
        var design = Design.Of(job);
        string? file = job.Options.Checkpoint;
        Checkpoint? checkpoint = file is null ? null : Checkpoint.Open(file, job, kind);
        if (job.Options.Loss.IsBounded)
        {
            job.CleanRows = CleanRows.Find(design, isThorough: true);
            design = Design.Of(job);
        }

        Loss loss = checkpoint?.Progress.Loss ?? NoiseScale.CompleteLoss(design);
        bool areMeasured = job.Stored is not null || job.Options.Standardize;
        return new Setup(design, loss, checkpoint, areMeasured ? design.Moments.Deviations : UnknownDeviations(job))
        {
            Twins = TwinColumns.Of(design),
        };
    }

    /// <summary>
    /// For a call that was stopped before it had a point. Every column counts as constant, so nothing reads the matrix.
    /// </summary>
    public static Setup WithoutColumns(FitJob job)
    {
        job.Deadline.AcceptInterruption();
        double[] zeros = new double[job.Matrix.Columns];
        var design = Design.Of(job, new ColumnMoments(zeros, zeros));

        return new Setup(design, NoiseScale.CompleteLoss(design), Checkpoint: null, UnknownDeviations(job));
    }

    /// <summary>A model as the user gets it, and its outcome with the nonzeros of that model.</summary>
    public (SparseModel Model, Outcome Outcome) Present(Blend fitted, Outcome outcome, JobKind kind)
    {
        SparseModel model = Twins.Merge(fitted.Model());
        // Only the differences between classes matter.
        if (Loss.HasClasses)
        {
            double mean = model.Intercepts.Average();
            model = model with { Intercepts = Array.ConvertAll(model.Intercepts, intercept => intercept - mean) };
        }

        if (Loss.HasEvents)
        {
            // A baseline for every lambda of a path could outgrow the data.
            BaselineHazard? baseline = kind == JobKind.Fit ? Survival.BaselineOf(fitted, model.Intercept) : null;
            model = model with { Intercepts = [0], Baseline = baseline };
        }
        return (model, outcome with { Nonzeros = model.Indices.Length });
    }

    private static double[] UnknownDeviations(FitJob job) => [.. Enumerable.Repeat(double.NaN, job.Matrix.Columns)];
}
