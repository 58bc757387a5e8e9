namespace L1Native;

/// <summary>
/// Walks every fold down the same lambdas, a batch at a time and in parallel, until the stopping rule is met.
/// On large data a fold keeps only its position between batches, so each thread has one fitter alive at a time.
/// </summary>
internal sealed class CrossValidation
{
    /// <summary>
    /// The lambdas that a fold solves before all folds meet. More means less waiting between threads, but more lambdas
    /// solved in vain beyond the stop.
    /// </summary>
    private const int BatchSize = 5;

    private readonly FitJob job;
    private readonly Loss loss;
    private readonly double[] lambdas;

    /// <summary>How many of the lambdas span the range. The rest lie below it.</summary>
    private readonly int planned;
    private readonly StoppingRule rule;

    /// <summary>The blends that are scored at each lambda, as the penalised model's share in each.</summary>
    private readonly double[] shares;
    private readonly Checkpoint? checkpoint;
    private readonly FoldAssignment folds;
    private readonly FoldFitters fitters;
    private readonly HeldOutScores scores;
    private readonly List<CrossValidationPoint> curve;

    /// <summary>Each fold's walker, while it is kept.</summary>
    private readonly PathWalker?[] walkers;

    /// <summary>Where each fold stood when its last batch ended.</summary>
    private readonly Position[] positions;

    /// <summary>How each solve ended, by its place in the batch and its fold.</summary>
    private Outcome[,] outcomes = new Outcome[0, 0];

    /// <summary>The first status other than converged behind the curve.</summary>
    private SolveStatus status;

    /// <summary>Null outside a run, since it holds the threads' memory.</summary>
    private Refits? refits;

    /// <summary>Takes the fitters of another l1 ratio on the same folds, if there are any to share work with.</summary>
    public CrossValidation(Setup setup, FoldAssignment folds, LambdaGrid grid, FoldFitters? earlier)
    {
        job = setup.Design.Job;
        loss = setup.Loss;
        checkpoint = setup.Checkpoint;
        this.folds = folds;
        shares = Relaxation.SharesFor(job.Options);
        fitters = earlier?.For(setup.Design) ?? new FoldFitters(setup.Design, loss, folds);
        scores = HeldOutScores.For(job, loss, folds, fitters.AllRows);
        walkers = new PathWalker?[folds.Count];

        curve = checkpoint is null ? [] : [.. checkpoint.Progress.Curve];
        grid = grid.After([.. curve.Select(point => point.Lambda)]);
        lambdas = [.. grid.Planned, .. grid.Reserve];
        planned = grid.Planned.Length;
        rule = new StoppingRule(grid, fitters.EntriesPerPass, LeastScore) { ScoresAll = !job.Options.Lambdas.IsEmpty };
        if (curve.Count > 0 && IsOutdated(checkpoint!.Progress))
        {
            curve.Clear();
            Warnings.Add("The checkpoint's curve came from an earlier release, and was scored again to correct it.");
        }

        status = curve.Count > 0 ? checkpoint!.Progress.Status : SolveStatus.Converged;
        positions = curve.Count > 0 ? [.. checkpoint!.Progress.Positions] : new Position[folds.Count];
    }

    public FitJob Job => job;

    public FoldAssignment Folds => folds;

    public FoldFitters Fitters => fitters;

    /// <summary>The points so far. A lower score is better, whatever is measured.</summary>
    public List<CrossValidationPoint> Curve => curve;

    /// <summary>The score of perfect predictions, or 0 if the caller chose the score.</summary>
    public double LeastScore => scores.Least;

    public List<string> Warnings { get; } = [];

    /// <summary>Null if the call was stopped before any lambda was scored.</summary>
    public CrossValidationResult? Run(Action<double> onProgress)
    {
        CurveEnd end = rule.Judge(curve);
        while (end == CurveEnd.NotYet && TryExtendCurve(Math.Min(BatchLength(), rule.MostRemaining(curve))))
        {
            checkpoint?.RecordCurve(curve, status, loss, [.. positions]);
            onProgress(Math.Min(1, (double)curve.Count / planned));
            end = rule.Judge(curve);
        }

        checkpoint?.Save();
        for (int fold = 0; fold < folds.Count; fold++)
            DropWalker(fold);
        refits = null;
        WarnOf(end);
        return curve.Count == 0
            ? null
            : new CrossValidationResult(curve, folds.Count, job.Deadline.Reason ?? status, job.Options.Score)
            {
                LeastLoss = job.Family.SaturatedLoss(loss, folds, scores),
            };
    }

    /// <summary>
    /// In a version 1 checkpoint, standard errors include the spread of the least loss, groups were dealt into folds
    /// regardless of their labels, and robust scores were clipped at a ragged limit.
    /// </summary>
    private bool IsOutdated(Progress saved)
    {
        bool foldsDiffer = job.Options.FoldScheme == FoldScheme.ByGroup && job.Family.Strata > 1;
        return saved.Version == 1 && (LeastScore != 0 || foldsDiffer || loss.IsRobust);
    }

    private void WarnOf(CurveEnd end)
    {
        if (end == CurveEnd.PastMinimum)
        {
            Warnings.Add(
                $"Cross-validation stopped early, after {curve.Count} of {planned} lambdas: the score had passed a "
                    + "minimum, and the rest are slow to fit. To rule out a second minimum, list the lambdas."
            );
        }

        if (end == CurveEnd.StillFalling)
            Warnings.Add(
                "The score was still improving at the smallest lambda tried: a lower minimum ratio may do better."
            );
    }

    /// <summary>
    /// Fitters that must be rebuilt for each batch run on to where the rule is likely to be met. A batch
    /// that is cut short is lost, so under a time limit none is longer than the curve behind it.
    /// </summary>
    private int BatchLength()
    {
        if (fitters.CanAllBeKept)
            return BatchSize;

        int length = Math.Min(rule.LikelyRemaining(curve), Math.Max(BatchSize, scores.MostSlots / shares.Length));
        bool isTimed = job.Ranks.Any(job.Options.TimeLimit >= TimeSpan.Zero);
        return isTimed ? Math.Min(length, Math.Max(BatchSize, curve.Count)) : length;
    }

    /// <summary>Solves and scores so many more lambdas. Returns false if the deadline came first.</summary>
    private bool TryExtendCurve(int count)
    {
        try
        {
            SolveBatch(count);
            if (job.Deadline.HasPassed())
                return false;

            ScoreBatch(count);
            return true;
        }
        catch (InterruptedException)
        {
            job.Deadline.AcceptInterruption();
            return false;
        }
    }

    private void SolveBatch(int count)
    {
        scores.Reserve(count * shares.Length);
        outcomes = new Outcome[count, folds.Count];

        refits ??= new Refits(job, folds.Count) { ReusesMemory = !fitters.CanAllBeKept };
        refits.Run(fold =>
        {
            SolveFold(fold, count);
            if (refits.ReusesMemory)
                DropWalker(fold);
        });
    }

    private void SolveFold(int fold, int count)
    {
        walkers[fold] ??= CreateWalker(fold);
        PathWalker walker = walkers[fold]!;
        for (int slot = 0; slot < count; slot++)
        {
            if (job.Deadline.HasPassed())
                return;
            outcomes[slot, fold] = walker.Visit(lambdas[curve.Count + slot]);
            for (int blend = 0; blend < shares.Length; blend++)
                scores.Record(slot * shares.Length + blend, fold, walker.Relaxation.At(shares[blend]));
        }

        positions[fold] = walker.Position;
    }

    private PathWalker CreateWalker(int fold) =>
        curve.Count == 0
            ? new PathWalker(fitters.Create(fold))
            : new PathWalker(fitters.Create(fold, positions[fold]), curve.Count);

    /// <summary>Counts the walker's work, and lets its memory go.</summary>
    private void DropWalker(int fold)
    {
        if (walkers[fold] is not PathWalker walker)
            return;

        refits!.CountWork(walker.Fitter.Job);
        walkers[fold] = null;
    }

    private void ScoreBatch(int count)
    {
        for (int slot = 0; slot < count; slot++)
        {
            double nonzeros = 0;
            for (int fold = 0; fold < folds.Count; fold++)
            {
                Outcome outcome = outcomes[slot, fold];
                nonzeros += outcome.Nonzeros;
                if (status == SolveStatus.Converged)
                    status = outcome.Status;
            }

            curve.Add(ScoreBestBlend(slot, nonzeros / folds.Count));
        }
    }

    private CrossValidationPoint ScoreBestBlend(int slot, double nonzeros)
    {
        var blends = new List<CrossValidationPoint>();
        foreach (double share in shares)
        {
            (double score, double standardError) = scores.Score(slot * shares.Length + blends.Count);
            blends.Add(
                new CrossValidationPoint(lambdas[curve.Count], score, standardError, nonzeros) { Relax = share }
            );
        }

        return CrossValidationResult.Lowest(blends);
    }
}
