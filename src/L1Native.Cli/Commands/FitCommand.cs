namespace L1Native.Cli;

internal sealed class FitCommand : RegressionCommand
{
    private readonly Option lambda,
        lambdaRatio,
        folds,
        foldColumn,
        start;

    public FitCommand()
        : base(
            "fit",
            "Fit a sparse regression model. Cross-validation chooses lambda unless you give it.",
            [
                "fit data.csv --target price --out model.json",
                "fit data.csv --loss student-t --ignore id,date --plot fit.png",
                "fit data.libsvm --loss logistic --lambda-ratio 0.1 --json",
                "fit x.npy --target-file y.npy --lambda 0.05 --l1-ratio 0.5",
            ],
            group =>
                new(
                    group,
                    "MODEL.json",
                    "Save the model, for predict.",
                    "Draw the cross-validation curve or the convergence, and the residuals."
                )
        )
    {
        OptionGroup group = Group("Lambda");
        lambda = group.Value("--lambda", "X", "The weight of the penalty.");
        lambdaRatio = group.Value(
            "--lambda-ratio",
            "R",
            "Lambda as a share of lambdaMax, where the last coefficient vanishes."
        );
        folds = group.Value("--folds", "N", "Cross-validation folds. Default: 10.");
        foldColumn = group.Value(
            "--fold-column",
            "NAME",
            "A column that gives each row's fold, in place of random folds."
        );
        start = Group("Solver")
            .Value("--start", "FILE", "Coefficients to start from, perhaps followed by the intercept.");
    }

    protected override (FitOptions, ReadOptions) Configure(ParseResult line, FitOptions options, ReadOptions reading)
    {
        line.Exclude(lambda, lambdaRatio);
        line.Exclude(folds, foldColumn);
        options = options with
        {
            Lambda = line.Number(lambda),
            LambdaRatio = line.Number(lambdaRatio),
            Folds = line.Integer(folds, least: 2) ?? options.Folds,
            Start = line.Text(start) is string file ? DataReader.ReadVector(file) : null,
        };
        return (options, reading with { Folds = line.Text(foldColumn) });
    }

    protected override IEnumerable<string?> OtherInputs(ParseResult line) =>
        [.. base.OtherInputs(line), line.Text(start)];

    protected override IReport Solve(Job job, Regression regression)
    {
        DataSet data = regression.Data;
        FitResult result = job.Run(
            "Fitting",
            regression.Options,
            options => Lasso.Fit(data.Features, data.Target.Span, options),
            fit => (fit.Status, fit.Elapsed)
        );
        return new FitReport(regression, result);
    }
}
