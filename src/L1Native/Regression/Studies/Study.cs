namespace L1Native;

/// <summary>
/// A fit, and whatever judges it by fitting other parts of its rows. All the splits are checked before any work. A stop
/// in a later stage leaves the model as it is.
/// </summary>
internal sealed class Study
{
    // A stage's cost is counted in cross-validations. It only paces the reports of progress.
    private const double CostOfOneLambda = 0.01;
    private const double CostOfHalfSample = 0.02;

    private readonly FitJob whole;

    /// <summary>The job without the holdout's rows.</summary>
    private readonly FitJob training;
    private readonly HoldoutRows? holdout;
    private readonly OuterFolds? outerFolds;
    private readonly StabilitySelection? stability;
    private readonly List<string> warnings = [];
    private readonly double fitCost;
    private readonly double foldsCost;
    private readonly double stabilityCost;

    public Study(FitJob job)
    {
        whole = job;
        FitOptions options = job.Options;
        double choiceCost = Math.Max(1, options.L1Ratios.Length);
        fitCost = options.HasSingleLambda ? CostOfOneLambda : choiceCost;
        stabilityCost = CostOfHalfSample * (options.Stability ?? 0);

        options = options with
        {
            L1Ratio = options.L1Ratios.IsEmpty ? options.L1Ratio : options.L1Ratios.Span[0],
            OnProgress = ProgressOf(before: 0, fitCost),
        };
        holdout = options.Holdout is double share ? new HoldoutRows(job, share) : null;
        training = holdout?.TrainingJob(options) ?? job.With(options);
        if (options.Nested || options.KeepPredictions)
            outerFolds = new OuterFolds(training);
        if (options.Stability is not null)
            stability = new StabilitySelection(training);
        foldsCost = (outerFolds?.Count ?? 0) * (options.Nested ? choiceCost : CostOfOneLambda);
    }

    public FitResult Run()
    {
        var call = new FitCall(training) { PredictsAllRows = holdout is not null };
        FitResult fit = call.Run();
        bool wasStopped = fit.Status is SolveStatus.TimeLimit or SolveStatus.Cancelled;
        if (holdout is null && outerFolds is null && stability is null)
            return fit;

        if (wasStopped || !TryJudge(call, fit))
        {
            warnings.Add("The call was stopped, so the scores, predictions or stability asked for are incomplete.");
            if (!wasStopped)
                fit.Outcome = fit.Outcome with { Status = whole.Deadline.Reason!.Value, Certificate = default };
        }

        fit.Outcome = fit.Outcome with { Work = whole.Work.Counts, Elapsed = whole.Deadline.Elapsed };
        fit.Warnings = [.. fit.Warnings, .. warnings];
        return fit;
    }

    /// <summary>The cheapest stages come first. Returns false if the deadline cut any short.</summary>
    private bool TryJudge(FitCall call, FitResult fit)
    {
        try
        {
            fit.Holdout = holdout?.Judge(call.Fitted!, fit.Model, warnings);
            if (outerFolds?.Run(fit, ProgressOf(before: fitCost, foldsCost), warnings) is OuterResult outer)
            {
                holdout?.Predict(call.Fitted!, outer.Predictions);
                fit.OutOfFoldPredictions = outer.Predictions;
                fit.Nested = outer.Nested;
            }

            fit.Stability = stability?.Run(
                SetupForPaths(call, fit),
                ProgressOf(before: fitCost + foldsCost, stabilityCost),
                warnings
            );
        }
        catch (InterruptedException)
        {
            whole.Deadline.AcceptInterruption();
        }
        return whole.Deadline.Reason is null;
    }

    /// <summary>A fit with no penalty may have mixed its columns, which a path must tell apart.</summary>
    private Setup SetupForPaths(FitCall call, FitResult fit)
    {
        if (fit.Lambda > 0)
            return call.Setup;

        FitOptions penalised = training.Options with { Lambda = null, LambdaRatio = null, Loss = fit.Model.Loss };
        return Setup.Of(training.With(penalised), JobKind.Path);
    }

    private Action<double> ProgressOf(double before, double cost) =>
        share => whole.ReportProgress((before + share * cost) / (fitCost + foldsCost + stabilityCost));
}
