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
        if (line.Numbers(times) is not double[] horizons)
            return [];
        if (model is { Baseline: null, BaselinesByStratum: null })
            throw new ArgumentException(
                $"{times.Name} needs a model that was fitted with --loss cox, and has its baseline hazard."
            );

        NoteLateTimes(horizons, model, session);
        return horizons;
    }

    /// <summary>A risk needs no stratum, but a chance of survival does.</summary>
    public static void ReviewStrata(RegressionModel model, DataSet data, bool needsBaselines, Session session)
    {
        if (model.BaselinesByStratum is null)
            return;

        if (data.Strata is null)
        {
            if (needsBaselines)
            {
                throw new ArgumentException(
                    "The model has a baseline for each stratum, so --times needs the column of strata or --strata-file."
                );
            }

            if (!data.Target.IsEmpty)
                session.Note(
                    "Note: the file lacks the model's strata, so the scores compare all rows with each other."
                );
            return;
        }

        if (!needsBaselines)
            return;

        int unknown = Enumerable.Range(0, data.Features.Rows).Count(row => Fitted.BaselineOf(model, data, row) is null);
        if (unknown > 0)
            session.Note(
                $"Note: there is no survival for {Words.Count(unknown, "row")} whose stratum is new or missing."
            );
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
