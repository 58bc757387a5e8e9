namespace L1Native.Cli;

/// <summary>The options that change the penalty's form: a concave shape, groups, and relaxing.</summary>
internal sealed class ShapeArguments(OptionGroup group)
{
    private const string ByColumns = "columns";

    private readonly Option shape = group.Value(
        "--shape",
        "l1|mcp|scad",
        "The lasso (default), or a penalty that shrinks large coefficients less."
    );
    private readonly Option concavity = group.Value(
        "--concavity",
        "G",
        "Where that penalty turns flat, over lambda. Default: 3 for mcp, 3.7 for scad."
    );
    private readonly Option groups = group.Value(
        "--groups",
        "FILE|columns",
        "Keep or drop features together: by a label for each, or by column or term."
    );
    private readonly Option groupRatio = DeclareGroupRatio(group);
    private readonly Option relax = group.OptionalValue(
        "--relax",
        "G",
        "Blend G of the fit with its unpenalised refit. With no G, cross-validation chooses."
    );

    public static Option DeclareGroupRatio(OptionGroup group) =>
        group.Value("--group-ratio", "R", "The groups' share of the penalty. Under 1, single features may drop too.");

    public string? InputFile(ParseResult line) => line.Text(groups) == ByColumns ? null : line.Text(groups);

    public FitOptions AddTo(FitOptions options, ParseResult line) =>
        options with
        {
            Shape = line.Choice(shape) is string name
                ? Enum.Parse<PenaltyShape>(name, ignoreCase: true)
                : options.Shape,
            Concavity = line.Number(concavity),
            GroupRatio = line.Number(groupRatio) ?? options.GroupRatio,
            Relax = line.Number(relax) ?? options.Relax,
            ChooseRelax = line.Has(relax) && line.Text(relax) is null,
        };

    /// <summary>Null if no groups are given.</summary>
    public FeatureGroups? ReadGroups(ParseResult line, DataSchema schema) =>
        line.Text(groups) switch
        {
            null => null,
            ByColumns => FeatureGroups.OfColumns(schema),
            string file => FeatureGroups.Read(file, schema.FeatureCount),
        };
}
