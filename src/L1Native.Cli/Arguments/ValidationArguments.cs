namespace L1Native.Cli;

/// <summary>How cross-validation forms its folds, scores them, and chooses lambda.</summary>
internal sealed class ValidationArguments(OptionGroup group)
{
    private static readonly Score[] Scores =
    [
        Score.MeanSquaredError,
        Score.MeanAbsoluteError,
        Score.Auc,
        Score.ErrorRate,
        Score.Concordance,
    ];

    private readonly Option folds = group.Value("--folds", "N", "Cross-validation folds. Default: 10.");
    private readonly Option foldColumn = group.Value(
        "--fold-column",
        "NAME",
        "A column that gives each row's fold, in place of random folds."
    );
    private readonly Option foldFile = group.Value("--fold-file", "FILE", "The same in a file of its own.");
    private readonly Option foldGroup = group.Value(
        "--fold-group",
        "NAME",
        "Rows that agree in this column share a fold."
    );
    private readonly Option forward = group.Switch(
        "--fold-forward",
        "The rows are in order of time: predict each fold from those before."
    );
    private readonly Option score = group.Value(
        "--score",
        "deviance|mse|mae|auc|error|concordance",
        "What the folds measure. Default: deviance."
    );
    private readonly Option select = group.Value(
        "--select",
        "min|1se",
        "The best lambda (default), or the largest within one standard error of it."
    );

    public FitOptions AddTo(FitOptions options, ParseResult line)
    {
        line.Exclude(folds, foldColumn);
        line.Exclude(folds, foldFile);
        line.Exclude(foldGroup, foldColumn);
        line.Exclude(foldGroup, foldFile);
        line.Exclude(foldGroup, forward);
        return options with
        {
            Folds = line.Integer(folds, least: 2) ?? options.Folds,
            FoldScheme = ReadScheme(line),
            Score = Array.Find(Scores, known => known.Name == line.Choice(score)),
            Select = line.Choice(select) == "1se" ? LambdaChoice.OneStandardError : LambdaChoice.Best,
        };
    }

    public ReadOptions AddTo(ReadOptions reading, ParseResult line) =>
        reading with
        {
            Folds = line.Text(foldColumn) ?? line.Text(foldGroup),
            FoldFile = line.Text(foldFile),
        };

    private FoldScheme ReadScheme(ParseResult line)
    {
        if (line.Has(forward))
            return FoldScheme.Forward;
        return line.Has(foldGroup) ? FoldScheme.ByGroup : FoldScheme.ByRow;
    }
}
