namespace L1Native.Cli;

internal sealed class PathCommand()
    : RegressionCommand(
        "path",
        "Fit at each of a decreasing sequence of lambdas, from lambdaMax down.",
        [
            "path data.csv --plot path.png",
            "path data.libsvm --loss logistic --count 50 --min-ratio 0.01 --out path.csv",
        ],
        group =>
            new(
                group,
                "FILE.csv",
                "Write each lambda's intercept and nonzero coefficients.",
                "Draw the coefficients against lambda."
            )
    )
{
    protected override IReport Solve(Job job, Regression regression)
    {
        DataSet data = regression.Data;
        PathResult result = job.Run(
            "Fitting",
            regression.Options,
            options => Lasso.Path(data.Features, data.Target.Span, options),
            path => (path.Status, path.Elapsed)
        );
        return new PathReport(regression, result);
    }
}
