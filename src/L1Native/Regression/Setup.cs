namespace L1Native;

/// <summary>What a fit and a path both begin with. The loss has its parameter, given or estimated.</summary>
internal sealed record Setup(Design Design, Loss Loss, Checkpoint? Checkpoint, ReadOnlyMemory<double> Deviations)
{
    /// <summary>In the solver's units, a smaller cost is lost in the rounding of the null model's objective.</summary>
    private const double NegligibleCost = 1e-15;

    private TwinColumns Twins { get; init; } = TwinColumns.None;

    /// <summary>Null unless the design leaves out the caller's empty columns.</summary>
    private OccupiedColumns? Occupied { get; init; }

    /// <summary>Null unless the design has other columns than the caller's.</summary>
    private ForcedBasis? Basis { get; init; }

    /// <summary>Standardises the columns, opens any checkpoint, and completes the loss.</summary>
    public static Setup Of(FitJob job, JobKind kind)
    {
        DotTest.Run(job.Matrix, job.Work);
        FitJob given = job;
        var occupied = OccupiedColumns.Of(job);
        job = occupied?.CreateJob() ?? job;
        var design = Design.Of(job);
        string? file = job.Options.Checkpoint;
        Checkpoint? checkpoint = file is null ? null : Checkpoint.Open(file, given, kind);
        var basis = ForcedBasis.Of(design);
        double[] givenDeviations = design.Moments.Deviations;
        if (basis is not null)
        {
            job = basis.CreateJob();
            design = Design.Of(job);
            checkpoint?.Progress.ForgetOldPositions();
        }

        if (job.Options.Loss.IsBounded)
        {
            job.CleanRows = CleanRows.Find(design, isThorough: true);
            design = Design.Of(job);
        }

        Loss loss = checkpoint?.Progress.Loss ?? LossParameter.Complete(design);
        bool areMeasured = job.Stored is not null || job.Options.Standardize;
        double[] deviations = basis is null ? design.Moments.Deviations : givenDeviations;
        deviations = occupied?.Restore(deviations) ?? deviations;
        return new Setup(design, loss, checkpoint, areMeasured ? deviations : UnknownDeviations(job))
        {
            Occupied = occupied,
            Basis = basis,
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

        return new Setup(design, LossParameter.Complete(design), Checkpoint: null, UnknownDeviations(job));
    }

    /// <summary>The same columns and loss under another l1 ratio, without reading the data again.</summary>
    public Setup WithL1Ratio(double ratio)
    {
        var design = Design.Of(Design.Job.WithL1Ratio(ratio), Design.Moments);
        return this with { Design = design, Twins = TwinColumns.Of(design) };
    }

    /// <summary>A model as the user gets it, and its outcome with the nonzeros of that model.</summary>
    public (SparseModel Model, Outcome Outcome) Present(Blend fitted, Outcome outcome, JobKind kind)
    {
        SparseModel model = fitted.Model();
        if (Basis is not null)
        {
            model = Basis.Restore(model);
            outcome = AllowForRounding(outcome, fitted.Penalised, Basis.RoundingOf(model));
        }

        model = Design.Job.Family.Present(Twins.Merge(model), fitted, kind);
        model = Occupied?.Restore(model) ?? model;
        return (model, outcome with { Nonzeros = model.Indices.Length });
    }

    /// <summary>
    /// At a minimum, an error in the predictions costs its square, and the proof must cover that too.
    /// </summary>
    private static Outcome AllowForRounding(Outcome outcome, Fitter fitter, double error)
    {
        double cost = Math.Pow(error / fitter.Response.Unit, 2) * fitter.Response.ValueUnit;
        double share = fitter.Job.Options.GapTolerance ?? GapRequest.DefaultShare;
        outcome = outcome with { Gap = outcome.Gap + cost };

        bool isSpoilt =
            outcome.Status == SolveStatus.Converged
            && fitter.Job.Options.StopsOnGap
            && (outcome.Gap ?? cost) > share * Math.Abs(outcome.Objective)
            && cost > NegligibleCost * fitter.Response.ValueUnit;
        return isSpoilt ? outcome with { Status = SolveStatus.Stalled, Certificate = default } : outcome;
    }

    private static double[] UnknownDeviations(FitJob job) => [.. Enumerable.Repeat(double.NaN, job.Matrix.Columns)];
}
