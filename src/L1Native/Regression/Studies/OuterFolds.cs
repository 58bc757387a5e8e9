namespace L1Native;

/// <summary>Each is empty or null unless it was asked for.</summary>
internal sealed record OuterResult(double[] Predictions, NestedResult? Nested);

/// <summary>
/// Fits the training rows of each fold as a job of its own, and predicts the rest. A nested job chooses its own lambda
/// by folds within those rows. Any other takes the choice that all rows made.
/// </summary>
internal sealed class OuterFolds
{
    private readonly FitJob job;
    private readonly FoldAssignment folds;

    /// <summary>The options of a fit that nobody watches, and that is not judged in its turn.</summary>
    private readonly FitOptions quiet;

    public OuterFolds(FitJob job)
    {
        this.job = job;
        folds = FoldAssignment.Of(job);
        quiet = job.Options with { KeepPath = false, Checkpoint = null, OnIteration = null, OnProgress = null };
        for (int fold = 0; fold < folds.Count && job.Options.Nested; fold++)
            RequireInnerFolds(fold);
    }

    public int Count => folds.Count;

    /// <summary>Null if the deadline comes first.</summary>
    public OuterResult? Run(FitResult fit, Action<double> onProgress, List<string> warnings)
    {
        Loss loss = fit.Model.Loss;
        FitOptions options = job.Options.Nested ? quiet : WithChoicesOf(fit);
        HeldOutScores? scores = job.Options.Nested ? HeldOutScores.For(job, loss, folds, allRows: null) : null;
        scores?.Reserve(1);
        double[] predictions = new double[job.Options.KeepPredictions ? job.Matrix.Rows * job.Outputs : 0];
        predictions.AsSpan().Fill(double.NaN);

        var statuses = new SolveStatus[folds.Count];
        var refits = new Refits(job, folds.Count) { OnProgress = onProgress };
        refits.Run(fold =>
        {
            FitJob part = TrainingJob(fold, options);
            var call = new FitCall(part) { PredictsAllRows = true };
            statuses[fold] = call.Run().Status;
            refits.CountWork(part);
            scores?.Record(slot: 0, fold, call.Fitted!);
            if (job.Options.KeepPredictions)
                new ScoredRows(job, folds.RowsOf(fold)).PredictInPlace(call.Fitted!, predictions);
        });
        if (job.Deadline.HasPassed())
            return null;

        if (statuses.Count(status => status != SolveStatus.Converged) is > 0 and int failures)
            warnings.Add(
                $"The fits of {failures} of the {Count} folds did not converge, so their predictions are rough."
            );
        return new OuterResult(predictions, scores is null ? null : Summarise(scores, loss));
    }

    private FitOptions WithChoicesOf(FitResult fit) =>
        quiet with
        {
            Loss = fit.Model.Loss,
            Lambda = fit.Lambda,
            LambdaRatio = null,
            L1Ratio = fit.L1Ratio,
            L1Ratios = default,
            Relax = job.Options.ChooseRelax ? fit.Relax : job.Options.Relax,
            ChooseRelax = false,
        };

    private FitJob TrainingJob(int fold, FitOptions options) =>
        job.ForPart(folds.WeightsWithout(fold, job.Weights), options, isFold: true);

    private void RequireInnerFolds(int fold)
    {
        try
        {
            FoldAssignment.Of(TrainingJob(fold, quiet));
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException(
                $"A nested score cross-validates again without each fold, and fold {fold + 1} leaves too little for "
                    + $"that. {error.Message}",
                error
            );
        }
    }

    private NestedResult Summarise(HeldOutScores scores, Loss loss)
    {
        (double mean, double standardError) = scores.Score(slot: 0);
        return new NestedResult
        {
            Score = job.Options.Score is { IsHigherBetter: true } ? -mean : mean,
            StandardError = standardError,
            LeastLoss = job.Family.SaturatedLoss(loss, folds, scores),
        };
    }
}
