namespace L1Native.Cli;

/// <summary>The part that each column of a data file plays.</summary>
internal sealed class ColumnArguments(OptionGroup group)
{
    /// <summary>Stands in for an escaped comma while a list is split. No argument can hold this character.</summary>
    private const string HiddenComma = "\0";

    private readonly Option target = group.Value("--target", "NAME", "The column to predict. Default: the last.");

    private readonly Option formula = group.Value(
        "--formula",
        "'Y ~ TERMS'",
        "Build features in R's notation, as in 'log(y) ~ . + spline(age) + a:b + month(day)'."
    );

    private readonly Option targetFile = group.Value(
        "--target-file",
        "FILE",
        "The target in a file of its own: one value a line, or a 1-D npy."
    );

    private readonly Option positive = group.Value(
        "--positive",
        "LABEL",
        "The class whose odds a logistic model gives. Default: the greater label."
    );

    private readonly Option events = group.Value(
        "--event",
        "NAME",
        "For the cox loss: 1 where the time ends in an event, and 0 where it is censored."
    );

    private readonly Option eventFile = group.Value("--event-file", "FILE", "The events in a file of their own.");

    private readonly Option eventLabel = group.Value(
        "--event-label",
        "TEXT",
        "The label that marks an event. Any other marks a censored time."
    );

    private readonly Option entries = group.Value(
        "--entry",
        "NAME",
        "For the cox loss: the time after which a row is at risk."
    );

    private readonly Option entryFile = group.Value("--entry-file", "FILE", "Entry times in a file of their own.");

    private readonly Option strata = group.Value(
        "--strata",
        "NAME",
        "For the cox loss: rows that agree here share a baseline, and no others are compared."
    );

    private readonly Option strataFile = group.Value("--strata-file", "FILE", "The strata in a file of their own.");

    private readonly Option weights = group.Value(
        "--weights",
        "NAME",
        "Row weights, or the counts behind proportions."
    );

    private readonly Option weightsFile = group.Value("--weights-file", "FILE", "Row weights in a file of their own.");

    private readonly Option offset = group.Value("--offset", "NAME", "Added to the linear prediction.");

    private readonly Option offsetFile = group.Value("--offset-file", "FILE", "Offsets in a file of their own.");

    private readonly Option exposure = group.Value(
        "--exposure",
        "NAME",
        "A time or size at risk, whose logarithm is added to the linear prediction."
    );

    private readonly Option ignore = group.Values("--ignore", "NAME,...", "Columns to leave out. Repeatable.");

    private readonly Option categorical = group.Values(
        "--categorical",
        "NAME,...",
        "Columns to code as categories, though they hold numbers. Repeatable."
    );

    public ReadOptions AddTo(ReadOptions reading, ParseResult line) =>
        reading with
        {
            Target = line.Text(target),
            Formula = line.Text(formula),
            TargetFile = line.Text(targetFile),
            PositiveLabel = line.Text(positive),
            Events = line.Text(events),
            EventFile = line.Text(eventFile),
            EventLabel = line.Text(eventLabel),
            Entries = line.Text(entries),
            EntryFile = line.Text(entryFile),
            Strata = line.Text(strata),
            StrataFile = line.Text(strataFile),
            Weights = line.Text(weights),
            WeightsFile = line.Text(weightsFile),
            Offset = line.Text(offset),
            OffsetFile = line.Text(offsetFile),
            Exposure = line.Text(exposure),
            Ignore = ReadNames(line, ignore),
            Categorical = ReadNames(line, categorical),
        };

    private static string[] ReadNames(ParseResult line, Option option) =>
        [.. line.Texts(option).SelectMany(SplitNames)];

    /// <summary>Splits at commas. A name that holds one is written with a backslash before it.</summary>
    private static IEnumerable<string> SplitNames(string list)
    {
        string[] names = list.Replace(@"\,", HiddenComma).Split(',', StringSplitOptions.RemoveEmptyEntries);
        return names.Select(name => name.Replace(HiddenComma, ","));
    }
}
