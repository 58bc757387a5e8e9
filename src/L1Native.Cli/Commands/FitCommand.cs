namespace L1Native.Cli;

internal sealed class FitCommand : RegressionCommand
{
    private const string Summary = "Fit a sparse regression model. Cross-validation chooses lambda unless you give it.";

    private static readonly string[] ExampleLines =
    [
        "fit data.csv --target price --out model.json",
        "fit data.csv --loss student-t --ignore id,date --plot fit.png",
        "fit data.libsvm --loss logistic --lambda-ratio 0.1 --json",
        "fit x.npy --target-file y.npy --lambda 0.05 --l1-ratio 0.5",
    ];

    private static readonly OutputHelp Outputs = new(
        OutFile: "MODEL.json",
        Out: "Save the model, for predict.",
        Plot: "Draw the search for lambda or the convergence, the coefficients, and how well the model fits."
    );

    private readonly Option lambda;
    private readonly Option lambdaRatio;
    private readonly ValidationArguments validation;
    private readonly Option start;

    public FitCommand()
        : base("fit", Summary, ExampleLines, Outputs)
    {
        OptionGroup group = Group(LambdaHeading);
        lambda = group.Value("--lambda", "X", "The weight of the penalty.");
        lambdaRatio = group.Value(
            "--lambda-ratio",
            "R",
            "Lambda as a share of lambdaMax, where the last coefficient vanishes."
        );
        validation = new ValidationArguments(group);

        OptionGroup solver = Group(SolverArguments.Heading);
        start = solver.Value("--start", "FILE", "Coefficients to start from, perhaps followed by the intercept.");
    }

    protected override Request ReadRequest(ParseResult line, Cluster? cluster)
    {
        Request shared = base.ReadRequest(line, cluster);
        line.Exclude(lambda, lambdaRatio);

        FitOptions options = validation.AddTo(shared.Options, line) with
        {
            Lambda = line.Number(lambda),
            LambdaRatio = line.Number(lambdaRatio),

            Start = line.Vector(start),
        };
        ReadOptions reading = validation.AddTo(shared.Reading, line);
        return new Request(options, reading, [.. shared.OtherInputs, line.Text(start)]);
    }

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
