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
        "fit x.npy --target-file y.npy --lambda 0.05 --l1-ratio 0.5",
    ];

    private static readonly OutputHelp Outputs = new(
        OutFile: "MODEL.json",
        Out: "Save the model, for predict.",
        Plot: "Draw the search for lambda or the convergence, the coefficients, and how well the model fits."
    );

    private readonly SingleFitArguments singleFit;

    public FitCommand()
        : base("fit", Summary, ExampleLines, Outputs) =>
        singleFit = new SingleFitArguments(Group(RegressionArguments.LambdaHeading));

    protected override RegressionRequest ReadRequest(ParseResult line, Cluster? cluster) =>
        singleFit.AddTo(base.ReadRequest(line, cluster), line);

    protected override IReport Solve(Job job, Regression regression)
    {
        FitResult result = job.Run(
            "Fitting",
            regression.Options,
            solve: regression.Data.Fit,
            measure: fit => new RunOutcome(fit.Status, fit.Elapsed)
        );
        return new FitReport(regression, result);
    }
}
