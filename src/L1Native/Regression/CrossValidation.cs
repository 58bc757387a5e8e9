namespace L1Native;

/// <summary>
/// Walks every fold down the same lambdas, a few at a time and in parallel, until the held-out score has clearly passed its minimum.
/// A fold gives its held-out rows no weight, so nothing is copied, and it standardises for itself.
/// </summary>
internal sealed class CrossValidation
{
    private const int Batch = 5;

    /// <summary>How many lambdas in a row must score over a standard error above the best.</summary>
    private const int Patience = 10;

    private readonly FitJob job;
    private readonly Loss loss;
    private readonly double[] lambdas;
    private readonly Checkpoint? checkpoint;
    private readonly FoldAssignment folds;
    private readonly HeldOutScores scores;
    private readonly List<CrossValidationPoint> curve;
    private readonly PathWalker?[] walkers;
    private readonly Outcome[,] outcomes;
    private int claimed;

    public CrossValidation(Design design, Loss loss, double[] lambdas, Checkpoint? checkpoint)
    {
        (job, this.loss, this.lambdas, this.checkpoint, folds) = (
            design.Job,
            loss,
            lambdas,
            checkpoint,
            new(design.Job)
        );
        (scores, curve) = (new(design, loss, folds, Batch), checkpoint is null ? [] : [.. checkpoint.Progress.Curve]);
        (walkers, outcomes) = (new PathWalker?[folds.Count], new Outcome[Batch, folds.Count]);
    }

    /// <summary>Null if the call was stopped before any lambda was scored.</summary>
    public CrossValidationResult? Run()
    {
        SolveStatus status = checkpoint?.Progress.Status ?? SolveStatus.Converged;
        while (curve.Count < lambdas.Length && !HasPassedMinimum())
        {
            // Ranks must meet in one order, so there the folds take turns and each uses all the threads.
            var batch = new BatchJob(this, Math.Min(Batch, lambdas.Length - curve.Count));
            claimed = 0;
            ThreadTeam.Run(ref batch, job.Ranks.AreMany ? 1 : Math.Min(ComputeScope.Threads, folds.Count));
            if (job.Deadline.HasPassed())
                break;
            for (int k = 0; k < batch.Count; k++)
            {
                double nonzeros = 0;
                for (int fold = 0; fold < folds.Count; fold++)
                {
                    nonzeros += outcomes[k, fold].Nonzeros;
                    if (status == SolveStatus.Converged)
                        status = outcomes[k, fold].Status;
                }

                (double score, double error) = scores.Score(k);
                curve.Add(new(lambdas[curve.Count], score, error, nonzeros / folds.Count));
            }

            checkpoint?.Record(curve, status, loss, walkers);
            job.Options.OnProgress?.Invoke((double)curve.Count / lambdas.Length);
        }

        checkpoint?.Save(atOnce: true);
        foreach (PathWalker? walker in walkers)
            job.Work.Add(walker?.Fitter.Design.Job.Work ?? new());
        return curve.Count == 0 ? null : new(curve, folds.Count, job.Deadline.Reason ?? status);
    }

    private bool HasPassedMinimum()
    {
        if (!job.Options.Lambdas.IsEmpty || curve.Count < Math.Max(Patience + 1, lambdas.Length / 3))
            return false;
        CrossValidationPoint best = CrossValidationResult.Lowest(curve);
        return curve.FindLastIndex(point => !(point.Score > best.Score + best.StandardError)) < curve.Count - Patience;
    }

    private PathWalker CreateWalker(int fold)
    {
        double[] weights = [.. job.Weights];
        for (int i = 0; i < weights.Length; i++)
            weights[i] = folds.Folds[i] == fold ? 0 : weights[i];
        FitJob training = job.With(weights, job.Options with { OnIteration = null });
        var walker = new PathWalker(
            new Design(training, new ColumnMoments(training), job.Options.Standardize),
            loss,
            scores.AllowsCompression
        );
        if (curve.Count > 0)
            walker.Resume(checkpoint!.Progress.Positions[fold], curve.Count);
        return walker;
    }

    private void Advance(int fold, int count)
    {
        PathWalker walker = walkers[fold] ??= CreateWalker(fold);
        for (int k = 0; k < count && !job.Deadline.HasPassed(); k++)
        {
            outcomes[k, fold] = walker.Visit(lambdas[curve.Count + k]);
            scores.Record(k, fold, walker.Fitter);
        }
    }

    private readonly record struct BatchJob(CrossValidation Owner, int Count) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            using var scope = new ComputeScope(ComputeScope.Threads / parts, ComputeScope.Backend);
            for (int fold; (fold = Interlocked.Increment(ref Owner.claimed) - 1) < Owner.folds.Count; )
                Owner.Advance(fold, Count);
        }
    }
}
