namespace L1Native.Cli;

/// <summary>Bounds on all coefficients, and then on some by name.</summary>
internal sealed class BoundArguments(OptionGroup group, string subject)
{
    private readonly Option lower = group.Value("--lower", "X", "The least that any coefficient may be: 0 or less.");
    private readonly Option upper = group.Value("--upper", "X", "The most that any may be: 0 or more.");

    private readonly Option bound = group.Values(
        "--bound",
        "NAME=LOW:HIGH",
        $"Bounds on {subject}. An empty side has none. Repeatable."
    );

    /// <summary>Adds the bounds that apply to all coefficients, and checks the form of the others.</summary>
    public TOptions AddTo<TOptions>(TOptions options, ParseResult line)
        where TOptions : SolverOptions
    {
        if (line.Number(lower) > 0)
            throw lower.Refuse(line.Text(lower)!, "0 or less, so that it allows 0");
        if (line.Number(upper) < 0)
            throw upper.Refuse(line.Text(upper)!, "0 or more, so that it allows 0");

        Array.ForEach(line.Texts(bound), text => ParseSetting(text));
        return (TOptions)(
            (SolverOptions)options with
            {
                LowerBounds = ListOf(line.Number(lower)),
                UpperBounds = ListOf(line.Number(upper)),
            }
        );
    }

    /// <summary>Adds the bounds on named features.</summary>
    public FitOptions AddNamed(FitOptions options, ParseResult line, DataSchema schema) =>
        (FitOptions)AddSettings(options, line, schema.FeatureCount, name => NamedFeatures.Find(schema, name, bound));

    /// <summary>Adds the bounds on coordinates, which are named by their numbers from 1.</summary>
    public SolverOptions AddNumbered(SolverOptions options, ParseResult line, int count)
    {
        return AddSettings(options, line, count, Find);

        Range Find(string name)
        {
            int number = (int)bound.ParseWhole(name, least: 1, most: count);
            return (number - 1)..number;
        }
    }

    private static double[] ListOf(double? value) => value is double given ? [given] : [];

    private SolverOptions AddSettings(SolverOptions options, ParseResult line, int count, Func<string, Range> find)
    {
        if (!line.Has(bound))
            return options;

        double[] lowest = [.. Enumerable.Repeat(line.Number(lower) ?? double.NegativeInfinity, count)];
        double[] highest = [.. Enumerable.Repeat(line.Number(upper) ?? double.PositiveInfinity, count)];
        foreach (Setting setting in line.Texts(bound).Select(ParseSetting))
        {
            lowest.AsSpan(find(setting.Name)).Fill(setting.Low);
            highest.AsSpan(find(setting.Name)).Fill(setting.High);
        }

        return options with
        {
            LowerBounds = lowest,
            UpperBounds = highest,
        };
    }

    private Setting ParseSetting(string text)
    {
        // The last = divides them, because a category's feature has one in its name.
        int split = text.LastIndexOf('=');
        if (
            split <= 0
            || text[(split + 1)..].Split(':', StringSplitOptions.TrimEntries) is not [string low, string high]
        )
            throw bound.Refuse(text, "a name and two bounds, such as age=0:2.5 or age=0:");

        var setting = new Setting(
            text[..split].Trim(),
            low == "" ? double.NegativeInfinity : bound.ParseNumber(low),
            high == "" ? double.PositiveInfinity : bound.ParseNumber(high)
        );
        return setting.Low <= 0 && setting.High >= 0 ? setting : throw bound.Refuse(text, "a range that allows 0");
    }

    private readonly record struct Setting(string Name, double Low, double High);
}
