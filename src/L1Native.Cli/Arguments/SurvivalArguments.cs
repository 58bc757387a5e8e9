namespace L1Native.Cli;

/// <summary>The times at which a Cox model is to give the chance of survival.</summary>
internal sealed class SurvivalArguments(OptionGroup group)
{
    private readonly Option times = group.Value(
        "--times",
        "T,...",
        "For a cox model, add the chance of surviving past each of these times."
    );

    public double[] Read(ParseResult line, RegressionModel model, Session session)
    {
        if (line.Text(times) is not string list)
            return [];
        if (model is { Baseline: null, BaselinesByStratum: null })
            throw new ArgumentException(
                $"{times.Name} needs a model that was fitted with --loss cox, and has its baseline hazard."
            );

        double[] horizons = Array.ConvertAll(list.Split(','), times.ParseNumber);
        NoteLateTimes(horizons, model, session);
        return horizons;
    }

    /// <summary>A model that does not know its last follow-up goes by its last event.</summary>
    private static void NoteLateTimes(double[] horizons, RegressionModel model, Session session)
    {
        static double EndOf(BaselineHazard baseline) =>
            baseline.LastFollowUp ?? (baseline.Times is [.., double lastEvent] ? lastEvent : double.PositiveInfinity);

        if ((model.Baseline ?? model.BaselinesByStratum!.Values.MinBy(EndOf)) is not BaselineHazard baseline)
            return;

        double last = EndOf(baseline);
        string[] late = [.. horizons.Where(time => time > last).Select(time => Words.Number(time))];
        if (late.Length == 0)
            return;

        string end = baseline.LastFollowUp is null ? "last event" : "last follow-up";
        string owner = model.Baseline is null ? "one stratum's" : "the training data's";
        session.Note(
            $"Note: {owner} {end} was at {Words.Number(last)}. "
                + $"Survival beyond it, at {string.Join(", ", late)}, is held at its value there."
        );
    }
}
