namespace L1Native.Cli;

/// <summary>The options that judge a fit by fitting other parts of its rows.</summary>
internal sealed class StudyArguments(OptionGroup group)
{
    private readonly Option holdout = group.Value(
        "--holdout",
        "SHARE",
        "Keep these rows out of the fit, and get scores and 95% intervals from them."
    );

    private readonly Option nested = group.Switch(
        "--nested",
        "Repeat the whole choice inside each fold, for a score that is not optimistic."
    );

    private readonly Option stability = group.Value(
        "--stability",
        "N",
        "How often each feature is chosen early in N half-samples. 100 is usual."
    );

    private readonly Option stabilitySize = group.Value(
        "--stability-size",
        "Q",
        "The features that each of them chooses. Default: the root of half their number."
    );

    private readonly Option predictions = group.Value(
        "--predictions",
        "FILE.csv",
        "Write each row's prediction by a fit that did not see it."
    );

    public string? PredictionsPath(ParseResult line) => line.Text(predictions);

    public FitOptions AddTo(FitOptions options, ParseResult line)
    {
        if (line.Has(predictions) && options.Reducer is not null)
            throw new ArgumentException($"{predictions.Name} writes one file, so it cannot go with {Cluster.Switch}.");

        return options with
        {
            Holdout = line.Number(holdout),
            Nested = line.Has(nested),
            Stability = line.Integer(stability, least: 2),
            StabilitySize = line.Integer(stabilitySize, least: 1),
            KeepPredictions = line.Has(predictions),
        };
    }
}
