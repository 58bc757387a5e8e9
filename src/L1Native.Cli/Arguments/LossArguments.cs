namespace L1Native.Cli;

/// <summary>The loss, and an option for each parameter that a built-in loss has.</summary>
internal sealed class LossArguments(OptionGroup group)
{
    private readonly Option loss = group.Value(
        "--loss",
        string.Join('|', Loss.BuiltIn.Select(known => known.Name)),
        "Default: squared. The last three resist bad targets, and tukey bad rows too."
    );
    private readonly (Option Option, Loss[] Owners)[] parameters =
    [
        .. Loss
            .BuiltIn.Where(known => known.ParameterName is not null)
            .GroupBy(known => known.ParameterName)
            .Select(owners => (group.Value($"--{owners.Key}", "X", Describe(owners)), owners.ToArray())),
    ];
    private readonly Option ties = group.Value(
        "--ties",
        "efron|breslow",
        "How cox counts tied events. Default: efron."
    );

    public Loss Read(ParseResult line)
    {
        string name = line.Choice(loss) ?? Loss.Squared.Name;
        void RequireOwner(Option option, params Loss[] owners)
        {
            string[] names = Array.ConvertAll(owners, owner => owner.Name);
            if (line.Has(option) && !names.Contains(name))
                throw new ArgumentException($"{option.Name} needs {loss.Name} {string.Join(" or ", names)}.");
        }

        double? parameter = null;
        foreach ((Option option, Loss[] owners) in parameters)
        {
            RequireOwner(option, owners);
            parameter ??= line.Number(option);
        }

        RequireOwner(ties, Loss.Cox());
        return line.Choice(ties) == "breslow" ? Loss.Cox(Ties.Breslow) : Loss.FromName(name, parameter);
    }

    private static string Describe(IEnumerable<Loss> owners)
    {
        string meanings = string.Join(' ', owners.Select(owner => owner.ParameterMeaning));
        string byDefault = owners.First().Parameter is double value ? Words.Number(value) : "estimated";
        return $"{meanings} Default: {byDefault}.";
    }
}
