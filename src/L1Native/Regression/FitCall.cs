namespace L1Native;

/// <summary>The stages of one fit. Each leaves its result here, so that a deadline can end any of them.</summary>
internal sealed class FitCall(FitJob job)
{
    /// <summary>
    /// Cross-validation leaves the rest of a time limit to the final fit, which costs less than a fold.
    /// </summary>
    private const double ValidationTimeShare = 0.9;

    private Setup? setup;
    private Fitter? fitter;
    private Relaxation? relaxation;
    private CleanRows? secondOpinion;
    private LambdaSearch? validation;

    /// <summary>Finding them takes a pass, so only a cross-validation or a fit that falls short looks.</summary>
    private FarValues? farValues;
    private CrossValidationResult? curve;
    private double? lambda = job.Options.Lambda;
    private double relax = job.Options.Relax;
    private double lambdaMax = double.NaN;
    private double nullLoss = double.NaN;

    /// <summary>Why an earlier stage ended, if the final fit was given more time after that.</summary>
    private SolveStatus? earlierStop;

    /// <summary>Whether the final fit must predict the rows that have no weight, so that they can be scored.</summary>
    public bool PredictsAllRows { get; init; }

    /// <summary>After a run, the setup under the chosen l1 ratio.</summary>
    public Setup Setup => setup!;

    /// <summary>After a run, the model that it reported.</summary>
    public Blend? Fitted { get; private set; }

    public FitResult Run()
    {
        try
        {
            Outcome outcome = Solve();
            relaxation = new Relaxation(fitter!);
            FitResult result = Report(outcome, relaxation.At(relax));
            if (job.Options.KeepPath && curve is not null)
                KeptPath.Fit(job, curve, result);
            return result;
        }
        catch (InterruptedException)
        {
            if (fitter is null)
            {
                setup = Setup.WithoutColumns(job);
                fitter = Fitter.Create(setup.Design, setup.Loss);
            }

            return Report(fitter.Abandon(lambda), Blend.Of(fitter));
        }
    }

    private Outcome Solve()
    {
        // A call that was stopped before it began says so, even if its data leaves nothing to solve.
        _ = job.Deadline.HasPassed();
        StartSearch search = Begin(Setup.Of(job, JobKind.Fit));
        lambda ??= (job.Options.LambdaRatio ?? 1) * lambdaMax;
        bool someColumnHelps = lambdaMax > 0;
        if (!job.Options.HasSingleLambda && someColumnHelps)
            search = CrossValidate(search);

        if (!job.Options.Start.IsEmpty)
            fitter!.StartFrom(fitter.Job.Options.Start.Span);
        ConcaveStarts.Search(fitter!, lambdaMax, lambda.Value);
        search.SearchFully(lambda.Value);
        secondOpinion = search.SecondOpinion;
        return fitter!.Solve(lambda.Value);
    }

    /// <summary>Fits the null model of a setup, and returns the search that goes on from there.</summary>
    private StartSearch Begin(Setup chosen)
    {
        setup = chosen;
        fitter = Fitter.Create(setup.Design, setup.Loss);
        var search = new StartSearch(fitter);
        lambdaMax = search.FindLambdaMax();
        nullLoss = fitter.LossValue;
        return search;
    }

    /// <summary>Chooses lambda and the l1 ratio, and returns the search for the final fit.</summary>
    private StartSearch CrossValidate(StartSearch search)
    {
        // A fold's warnings go unread, and its clock belongs to the whole call.
        farValues = job.IsFold ? null : new FarValues(job);
        validation = new LambdaSearch(setup!, search.FindGrid(lambdaMax));
        curve = job.IsFold ? validation.Run() : RunWithTimeToSpare(validation);
        lambda = (job.Options.Select == LambdaChoice.Best ? curve?.BestLambda : curve?.OneStandardErrorLambda)
            ?? lambdaMax;
        relax = curve?.Points.First(point => point.Lambda == lambda).Relax ?? relax;
        if (validation.Better is Setup better)
            search = Begin(better);
        if (validation.AllRows is not CompressedProblem allRows || PredictsAllRows)
            return search;

        fitter = allRows.CreateFitter();
        fitter.FitNullModel();
        return new StartSearch(fitter);
    }

    /// <summary>A search that was cut short still gets its best lambda fitted, or a stop would lose it all.</summary>
    private CrossValidationResult? RunWithTimeToSpare(LambdaSearch search)
    {
        job.Deadline.AllowShare(ValidationTimeShare);
        CrossValidationResult? found = search.Run();
        job.Deadline.AllowShare(1);
        earlierStop = job.Deadline.Reason;
        if (earlierStop is not null && found is not null)
            job.Deadline.Extend();
        return found;
    }

    /// <summary>A call that was stopped at any stage certifies nothing.</summary>
    private FitResult Report(Outcome outcome, Blend fitted)
    {
        if ((earlierStop ?? job.Deadline.Reason) is SolveStatus stop)
            outcome = outcome with { Status = stop, Certificate = default };

        Fitted = fitted;
        (SparseModel sparse, outcome) = setup!.Present(fitted, outcome, JobKind.Fit);
        RegressionModel model = sparse.ToModel(setup.Loss, outcome.Lambda, outcome.Status);

        if (outcome.FellShort)
            farValues ??= new FarValues(job);

        List<int> outliers = Outliers.Find(fitted);
        return new FitResult(outcome with { Elapsed = job.Deadline.Elapsed }, model)
        {
            LambdaMax = lambdaMax,
            ColumnDeviations = setup.Deviations,
            ExplainedDeviance = fitted.ExplainedDeviance(nullLoss),
            Outliers = outliers,
            RobustWeights = Outliers.Weigh(fitted),
            Relax = fitted.Share,
            L1Ratio = setup.Design.Job.Options.L1Ratio,
            CrossValidation = curve,
            Warnings =
            [
                .. UnusedOptions.OfJob(job.Options, JobKind.Fit),
                .. job.Family.Warnings,
                .. setup.Loss.Warnings,
                .. outcome.WarnIfGapIsUnused(job.Options),
                .. validation?.Warnings ?? [],
                .. outcome.WarnIfUnproved(job.Options),
                .. farValues?.Warn(validation?.FarCells ?? []) ?? [],
                .. relaxation?.Warnings() ?? [],
                .. Outliers.WarnOfCapture(fitted, secondOpinion),
            ],
        };
    }
}
