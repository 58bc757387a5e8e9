namespace L1Native.Cli;

internal sealed class FitCommand : RegressionCommand
{
    private const string Summary = "Fit a sparse regression model. Cross-validation chooses lambda unless you give it.";

    private static readonly string[] ExampleLines =
    [
        "fit data.csv --target price --out model.json",
        "fit data.csv --loss student-t --ignore id,date --plot fit.png",
        "fit data.csv --formula 'log(price) ~ spline(age) + area * district'",
        "fit data.libsvm --loss logistic --lambda-ratio 0.1 --json",
        "fit data.csv --l1-ratio 0.5,1 --holdout 0.3 --stability 100",
        "fit x.npy --target-file y.npy --lambda 0.05 --l1-ratio 0.5",
    ];

    private static readonly OutputHelp Outputs = new(
        OutFile: "MODEL.json",
        Out: "Save the model, for predict.",
        Plot: "Draw the search for lambda or the convergence, the coefficients, and how well the model fits."
    );

    private readonly SingleFitArguments singleFit;
    private readonly StudyArguments study;

    public FitCommand()
        : base("fit", Summary, ExampleLines, Outputs)
    {
        singleFit = new SingleFitArguments(Group(RegressionArguments.LambdaHeading));
        study = new StudyArguments(Group("Judging the fit"));
    }

    protected override RegressionRequest ReadRequest(ParseResult line, Cluster? cluster)
    {
        RegressionRequest request = singleFit.AddTo(base.ReadRequest(line, cluster), line);
        return request with { Options = study.AddTo(request.Options, line) };
    }

    protected override IReport Solve(ParseResult line, Job job, Regression regression)
    {
        OutputFile? predictionsFile = job.Outputs.Claim(study.PredictionsPath(line));
        FitOptions options = regression.Options;
        bool drawsClasses = job.Draws && options.Loss.Link is LinkFunction.Logit or LinkFunction.Softmax;
        bool hasFolds = options is { Lambda: null, LambdaRatio: null } or { KeepPredictions: true };
        FitResult fit = job.Run(
            "Fitting",
            drawsClasses && hasFolds ? options with { KeepPredictions = true } : options,
            solve: regression.Data.Fit,
            measure: result => new RunOutcome(result.Status, result.Elapsed)
        );

        return new FitReport(regression with { Options = options with { L1Ratio = fit.L1Ratio } }, fit)
        {
            PredictionsFile = predictionsFile,
            OutOfFold = drawsClasses && !hasFolds ? PredictForPlot(job, regression, fit) : fit.OutOfFoldPredictions,
        };
    }

    /// <summary>A fit at a given lambda must not fail for its plot's sake, so its folds get their own call.</summary>
    private static ReadOnlyMemory<double> PredictForPlot(Job job, Regression regression, FitResult fit)
    {
        if (fit.Status is SolveStatus.TimeLimit or SolveStatus.Cancelled)
            return default;

        try
        {
            FitOptions options = regression.Options with
            {
                KeepPredictions = true,
                Stability = null,
                StabilitySize = null,
                CancellationToken = job.Session.WatchForInterrupt(),
            };
            return regression.Data.Fit(options).OutOfFoldPredictions;
        }
        catch (ArgumentException)
        {
            job.Session.Note("Note: the rows cannot be cut into folds, so the plot has no ROC or calibration curve.");
            return default;
        }
    }
}
