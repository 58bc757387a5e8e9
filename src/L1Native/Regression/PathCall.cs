namespace L1Native;

/// <summary>
/// The stages of one path. It collects the model at each lambda, with checkpoints and reports of progress.
/// </summary>
internal sealed class PathCall(FitJob job)
{
    private readonly List<PathPoint> points = [];
    private Setup? setup;
    private Relaxation? relaxation;

    /// <summary>What is said of the first point that falls short.</summary>
    private string[]? shortfall;
    private double lambdaMax = double.NaN;

    /// <summary>
    /// Whether the options were given for this path, so that any which it has no use for get a warning.
    /// </summary>
    public bool IsAskedFor { get; init; } = true;

    /// <summary>The points up to the last lambda or the deadline. There is always at least one.</summary>
    public PathResult Run()
    {
        try
        {
            Trace();
        }
        catch (InterruptedException)
        {
            job.Deadline.AcceptInterruption();
        }

        setup?.Checkpoint?.Save();
        if (points.Count == 0)
            AddEmptyModel();

        PathPoint? failed = points.Find(point => point.Status != SolveStatus.Converged);
        return new PathResult(points, job.Deadline.Reason ?? failed?.Status ?? SolveStatus.Converged, setup!.Loss)
        {
            LambdaMax = lambdaMax,
            ColumnDeviations = setup.Deviations,
            Work = job.Work.Counts,
            Elapsed = job.Deadline.Elapsed,
            Warnings =
            [
                .. IsAskedFor ? UnusedOptions.OfJob(job.Options, JobKind.Path) : [],
                .. IsAskedFor ? job.Family.Warnings.Concat(setup.Loss.Warnings) : [],
                .. IsAskedFor ? points[0].Outcome.WarnIfGapIsUnused(job.Options) : [],
                .. shortfall ?? [],
                .. setup.Checkpoint?.Warnings ?? [],
                .. relaxation?.Warnings() ?? [],
            ],
        };
    }

    private void Trace()
    {
        setup = Setup.Of(job, JobKind.Path);
        Screening.Prepare(setup.Design, solves: job.Options.LambdaCount);
        var walker = new PathWalker(Fitter.CreateForManyLambdas(setup.Design, setup.Loss));
        lambdaMax = walker.LambdaMax;
        relaxation = walker.Relaxation;
        double nullLoss = walker.Fitter.LossValue;
        var grid = LambdaGrid.For(job.Options, lambdaMax, walker.FindUsefulRange);
        Resume(walker);
        double[] lambdas = grid.PathAfter([.. points.Select(point => point.Lambda)]);

        while (points.Count < lambdas.Length && !(points.Count > 0 && job.Deadline.HasPassed()))
        {
            Outcome solved = walker.Visit(lambdas[points.Count]);
            Blend fitted = relaxation.At(job.Options.Relax);
            (SparseModel model, Outcome outcome) = setup.Present(fitted, solved, JobKind.Path);
            var point = new PathPoint(outcome, setup.Loss, model, fitted.ExplainedDeviance(nullLoss));
            points.Add(point);
            if (outcome.FellShort)
                shortfall ??= [.. outcome.WarnIfUnproved(job.Options), .. new FarValues(job).Warn(named: [])];

            bool wasCutShort = job.Deadline.Reason is not null;
            if (wasCutShort)
                return;

            setup.Checkpoint?.RecordPoint(point, setup.Loss, walker.Position);
            job.ReportProgress((double)points.Count / lambdas.Length);
        }
    }

    /// <summary>Takes the points that an earlier call finished, and moves the walker to the last of them.</summary>
    private void Resume(PathWalker walker)
    {
        if (setup!.Checkpoint?.Progress is not { Points.Count: > 0 } progress)
            return;

        points.AddRange(progress.Points);
        walker.Resume(progress.Positions[0], progress.Points.Count);
    }

    private void AddEmptyModel()
    {
        setup = Setup.WithoutColumns(job);
        var fitter = Fitter.Create(setup.Design, setup.Loss);
        points.Add(
            new PathPoint(
                fitter.Abandon(double.IsNaN(lambdaMax) ? null : lambdaMax),
                setup.Loss,
                fitter.Model(),
                explainedDeviance: 0
            )
        );
    }
}
