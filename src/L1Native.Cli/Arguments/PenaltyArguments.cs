namespace L1Native.Cli;

/// <summary>Each feature's multiple of the penalty: from a file, and then from settings by name.</summary>
internal sealed class PenaltyArguments(OptionGroup group)
{
    private readonly Option penalty = group.Values(
        "--penalty",
        "NAME=X",
        "Multiply a column's or term's penalty: 0 forces it in, inf leaves it out. Repeatable."
    );

    private readonly Option factorFile = group.Value("--penalty-factors", "FILE", "Such a factor for every feature.");

    public string? InputFile(ParseResult line) => line.Text(factorFile);

    /// <summary>Null if no factor is given.</summary>
    public double[]? ReadFactors(ParseResult line, DataSchema schema)
    {
        double[]? factors = line.Vector(factorFile, schema.FeatureCount);
        foreach (string text in line.Texts(penalty))
        {
            Setting setting = ParseSetting(text);
            Range features = NamedFeatures.Find(schema, setting.Name, penalty);
            factors ??= [.. Enumerable.Repeat(1.0, schema.FeatureCount)];
            factors.AsSpan(features).Fill(setting.Factor);
            if (double.IsInfinity(setting.Factor) && NamedFeatures.MarkerOf(schema, features) is int marker)
                factors[marker] = setting.Factor;
        }

        return factors;
    }

    private Setting ParseSetting(string text)
    {
        // The last = divides them, because a category's feature has one in its name.
        int split = text.LastIndexOf('=');
        if (split <= 0)
            throw penalty.Refuse(text, "a name and a factor, such as age=0");

        double factor = penalty.ParseNumber(text[(split + 1)..]);
        if (factor < 0)
            throw penalty.Refuse(text, "a name and a factor of 0 or more");

        return new Setting(text[..split].Trim(), factor);
    }

    private readonly record struct Setting(string Name, double Factor);
}
