namespace L1Native.Cli;

/// <summary>What to fit, and at which lambdas, for fit and path.</summary>
internal sealed class ModelArguments(OptionGroup model, OptionGroup grid)
{
    private readonly LossArguments loss = new(model);

    private readonly Option l1Ratio = model.Value(
        "--l1-ratio",
        "X,...",
        "From 1 (lasso, the default) through the elastic net to 0 (ridge). Of several, cross-validation chooses."
    );

    private readonly Option noStandardize = model.Switch(
        "--no-standardize",
        "Penalise coefficients in the file's units."
    );

    private readonly Option noIntercept = model.Switch("--no-intercept", "Fit no intercept.");

    private readonly PenaltyArguments penalty = new(model);
    private readonly BoundArguments bounds = new(model, "one column's coefficients");
    private readonly ShapeArguments shape = new(model);

    private readonly Option starts = model.Value(
        "--starts",
        "N",
        "Starting points that student-t screens. Default: 50."
    );

    private readonly Option count = grid.Value(
        "--count",
        "N",
        "Lambdas on the path, or in cross-validation. Default: 100."
    );

    private readonly Option minRatio = grid.Value(
        "--min-ratio",
        "R",
        "The last of them over lambdaMax. Default: 0.01 for wide data, else 0.0001, or lower if the data needs it."
    );

    private readonly Option lambdas = grid.Value("--lambdas", "FILE", "Decreasing lambdas to use in their place.");

    public IEnumerable<string?> InputFiles(ParseResult line) =>
        [penalty.InputFile(line), shape.InputFile(line), line.Text(lambdas)];

    /// <summary>The options that do not depend on the data.</summary>
    public FitOptions Read(ParseResult line)
    {
        line.Exclude(lambdas, count);
        line.Exclude(lambdas, minRatio);

        FitOptions defaults = shape.AddTo(bounds.AddTo(new FitOptions(), line), line);
        double[] ratios = line.Numbers(l1Ratio) ?? [defaults.L1Ratio];
        return defaults with
        {
            Loss = loss.Read(line),
            L1Ratio = ratios.Length == 1 ? ratios[0] : defaults.L1Ratio,
            L1Ratios = ratios.Length == 1 ? [] : ratios,
            Standardize = !line.Has(noStandardize),
            Intercept = !line.Has(noIntercept),
            Starts = line.Integer(starts, least: 1),
            PathCount = line.Integer(count, least: 1) ?? defaults.PathCount,
            MinRatio = line.Number(minRatio),
            Lambdas = line.Vector(lambdas),
        };
    }

    public FeatureGroups? ReadGroups(ParseResult line, DataSchema schema) => shape.ReadGroups(line, schema);

    /// <summary>Adds the options that name the data's columns.</summary>
    public FitOptions BindToData(FitOptions options, DataSet data, ParseResult line, FeatureGroups? groups) =>
        bounds.AddNamed(options, line, data.Schema) with
        {
            Groups = groups?.Numbers,

            PenaltyFactors = penalty.ReadFactors(line, data.Schema),
        };
}
