namespace L1Native.Cli;

internal sealed class PathCommand() : RegressionCommand("path", Summary, ExampleLines, Outputs)
{
    private const string Summary = "Fit at each of a decreasing sequence of lambdas, from lambdaMax down.";

    private static readonly string[] ExampleLines =
    [
        "path data.csv --plot path.png",
        "path data.libsvm --loss logistic --count 50 --min-ratio 0.01 --out path.csv",
    ];

    private static readonly OutputHelp Outputs = new(
        OutFile: "FILE.csv",
        Out: "Write each lambda's intercept and nonzero coefficients.",
        Plot: "Draw the coefficients against lambda."
    );

    protected override IReport Solve(ParseResult line, Job job, Regression regression)
    {
        PathResult result = job.Run(
            "Fitting",
            regression.Options,
            solve: regression.Data.Path,
            measure: path => new RunOutcome(path.Status, path.Elapsed)
        );
        return new PathReport(regression, result);
    }
}
