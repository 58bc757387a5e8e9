namespace L1Native.Cli;

/// <summary>What one fit takes that a path does not: its lambda or the way to choose it, and a start.</summary>
internal sealed class SingleFitArguments(OptionGroup group)
{
    private readonly Option lambda = group.Value("--lambda", "X", "The weight of the penalty.");
    private readonly Option lambdaRatio = group.Value(
        "--lambda-ratio",
        "R",
        "Lambda as a share of lambdaMax, where the last coefficient vanishes."
    );
    private readonly ValidationArguments validation = new(group);
    private readonly Option start = group.Value(
        "--start",
        "FILE",
        "Coefficients to start from, perhaps followed by the intercept."
    );

    public RegressionRequest AddTo(RegressionRequest shared, ParseResult line)
    {
        line.Exclude(lambda, lambdaRatio);
        FitOptions options = validation.AddTo(shared.Options, line) with
        {
            Lambda = line.Number(lambda),
            LambdaRatio = line.Number(lambdaRatio),
            Start = line.Vector(start),
        };
        ReadOptions reading = validation.AddTo(shared.Reading, line);
        return new RegressionRequest(options, reading, [.. shared.OtherInputs, line.Text(start)]);
    }
}
