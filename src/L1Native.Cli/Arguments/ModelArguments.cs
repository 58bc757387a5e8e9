namespace L1Native.Cli;

/// <summary>What to fit, for fit and path.</summary>
internal sealed class ModelArguments(OptionGroup group, OptionGroup grid)
{
    private readonly Option loss = group.Value(
        "--loss",
        "squared|logistic|poisson|huber|student-t",
        "Default: squared. The last two resist outliers."
    );
    private readonly Option delta = group.Value("--delta", "X", "Where Huber's loss turns linear. Default: estimated.");
    private readonly Option nu = group.Value("--nu", "X", "Student's loss is log(1 + r^2 / nu). Default: estimated.");
    private readonly Option l1Ratio = group.Value(
        "--l1-ratio",
        "X",
        "From 1 (lasso, the default) through the elastic net to 0 (ridge)."
    );
    private readonly Option noStandardize = group.Switch(
        "--no-standardize",
        "Penalise coefficients in the file's units."
    );
    private readonly Option noIntercept = group.Switch("--no-intercept", "Fit no intercept.");
    private readonly Option penalty = group.Values(
        "--penalty",
        "NAME=X",
        "Multiply one column's penalty: 0 forces it in, inf leaves it out. Repeatable."
    );
    private readonly Option penaltyFactors = group.Value(
        "--penalty-factors",
        "FILE",
        "Such a factor for every feature."
    );
    private readonly Option starts = group.Value(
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
        "The last of them over lambdaMax. Default: 0.01 for wide data, else 0.0001."
    );
    private readonly Option lambdas = grid.Value("--lambdas", "FILE", "Decreasing lambdas to use in their place.");

    public IEnumerable<string?> Files(ParseResult line) => [line.Text(penaltyFactors), line.Text(lambdas)];

    /// <summary>The options that do not depend on the data.</summary>
    public FitOptions Read(ParseResult line)
    {
        line.Exclude(lambdas, count);
        line.Exclude(lambdas, minRatio);
        string name = line.Choice(loss) ?? "squared";
        if (line.Has(nu) && name != "student-t")
            throw new ArgumentException("--nu needs --loss student-t.");
        if (line.Has(delta) && name != "huber")
            throw new ArgumentException("--delta needs --loss huber.");
        var defaults = new FitOptions();
        return defaults with
        {
            Loss = Loss.FromName(name, line.Number(nu) ?? line.Number(delta)),
            L1Ratio = line.Number(l1Ratio) ?? defaults.L1Ratio,
            Standardize = !line.Has(noStandardize),
            Intercept = !line.Has(noIntercept),
            Starts = line.Integer(starts, least: 1),
            PathCount = line.Integer(count, least: 1) ?? defaults.PathCount,
            MinRatio = line.Number(minRatio),
            Lambdas = line.Text(lambdas) is string file ? DataReader.ReadVector(file) : null,
        };
    }

    public double[]? ReadPenaltyFactors(ParseResult line, DataSchema schema)
    {
        double[]? factors = line.Text(penaltyFactors) is string file
            ? DataReader.ReadVector(file, schema.FeatureCount)
            : null;
        foreach (string setting in line.Texts(penalty))
        {
            // The last =, because a category's feature has one in its name.
            int split = setting.LastIndexOf('=');
            double factor =
                split > 0
                    ? penalty.ParseNumber(setting[(split + 1)..])
                    : throw penalty.Refuse(setting, "a name and a factor, such as age=0");
            if (factor < 0)
                throw penalty.Refuse(setting, "a name and a factor of 0 or more");
            factors ??= [.. Enumerable.Repeat(1.0, schema.FeatureCount)];
            (int first, int length) = Find(schema, setting[..split].Trim());
            factors.AsSpan(first, length).Fill(factor);
        }

        return factors;
    }

    /// <summary>The features with this name: all of a column's categories, or just one.</summary>
    private static (int First, int Length) Find(DataSchema schema, string name)
    {
        foreach (StringComparison comparison in new[] { StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase })
        {
            int first = 0;
            foreach (SourceColumn column in schema.Columns)
            {
                int length = Math.Max(1, column.Categories.Count);
                if (column.Name.Equals(name, comparison))
                    return (first, length);
                first += length;
            }

            for (int j = 0; j < schema.FeatureCount; j++)
            {
                if (schema.FeatureNames[j].Equals(name, comparison))
                    return (j, 1);
            }
        }

        throw new ArgumentException(
            $"--penalty names '{name}', which is not a feature. The features are {Words.List(schema.FeatureNames, 10)}."
        );
    }
}
