namespace L1Native.IO;

/// <summary>Reads which rows end in an event.</summary>
internal static class EventCodes
{
    /// <summary>
    /// 1 for each kept row's event, and 0 for a censored time. Training notes its code in the schema, and a prediction
    /// follows that. There, any other value gives NaN.
    /// </summary>
    public static double[] Finish(ReadContext context, ValueColumn events, RowFilter filter, DataSchema schema)
    {
        if (context.IsTraining && context.Options.EventLabel is string named)
            schema.EventLabel = FindLabel(context, events, filter, named);
        if (schema.EventLabel is string label)
            return FinishByLabel(context, events, filter, label);

        string[] kept = Array.ConvertAll(events.TextsKept(filter), CodeOf);
        if (context.IsTraining)
            schema.EventCode = CodeIn(kept);

        int eventCode = schema.EventCode ?? CodeIn(kept) ?? 1;
        double[] meanings = [.. events.Texts.Select(text => MeaningOf(CodeOf(text), eventCode))];
        if (context.IsTraining)
            ReviewTraining(context, events, filter, meanings, eventCode);
        else
            ReviewPrediction(context, kept, schema, eventCode);

        return events.Decode(filter, meanings);
    }

    /// <summary>The column's own spelling of the label.</summary>
    private static string FindLabel(ReadContext context, ValueColumn events, RowFilter filter, string named)
    {
        string[] labels = events.Levels(filter);
        if (TargetLabels.FinderOf(labels)(named) is >= 0 and int place)
            return labels[place];
        throw context.Fault($"--event-label {Wording.Quote(named)} is not one of the labels {Wording.List(labels)}.");
    }

    /// <summary>Several other labels are noted, since one may be the event's, misspelt.</summary>
    private static double[] FinishByLabel(ReadContext context, ValueColumn events, RowFilter filter, string label)
    {
        Func<string, int> placeOf = TargetLabels.FinderOf([label]);
        string[] others = Array.FindAll(events.Levels(filter), text => placeOf(text) < 0);
        if (others.Length > 1)
            context.Note($"The rows labelled {Wording.List(others)} all count as censored.");
        return events.Decode(filter, [.. events.Texts.Select(text => placeOf(text) < 0 ? 0 : 1.0)]);
    }

    private static string CodeOf(string text) => NumberFormat.Unpadded(NumberFormat.Plain.Label(text));

    /// <summary>
    /// The number that stands for an event, or null if there are only words. R's survival package lets 1 stand for a
    /// censored time and 2 for an event.
    /// </summary>
    private static int? CodeIn(string[] texts)
    {
        if (texts.Contains("2") && texts.All(text => text is "1" or "2"))
            return 2;
        return texts.Any(text => text is "0" or "1") ? 1 : null;
    }

    private static double MeaningOf(string text, int eventCode) =>
        (text.ToUpperInvariant(), eventCode) switch
        {
            ("1", 1) or ("2", 2) or ("TRUE" or "T" or "YES" or "Y", _) => 1,
            ("0", 1) or ("1", 2) or ("FALSE" or "F" or "NO" or "N", _) => 0,
            _ => double.NaN,
        };

    private static void ReviewTraining(
        ReadContext context,
        ValueColumn events,
        RowFilter filter,
        double[] meanings,
        int eventCode
    )
    {
        if (eventCode == 2)
            context.Note("The events are coded 1 and 2, so 2 was taken for an event and 1 for a censored time.");

        for (int row = 0; row < events.Values.Length; row++)
        {
            if (!filter.Keeps(row) || !double.IsNaN(meanings[(int)events.Values[row]]))
                continue;

            string text = Wording.Quote(events.Texts[(int)events.Values[row]]);
            throw events.Fault(
                row,
                $"{text} is no event code: expected 1, true or yes for an event, and 0, false or no. "
                    + "For other labels, name the event's with --event-label."
            );
        }
    }

    private static void ReviewPrediction(ReadContext context, string[] kept, DataSchema schema, int eventCode)
    {
        string[] unknown = Array.FindAll(kept, text => double.IsNaN(MeaningOf(text, eventCode)));
        if (unknown.Length > 0)
        {
            context.Note(
                $"An event is coded {eventCode} and a censored time {eventCode - 1}, "
                    + $"so the rows coded {Wording.List(unknown)} are not scored."
            );
        }

        if (schema.EventCode is null && kept is ["1"])
            context.Note("Every row is coded 1, which was taken for an event: the model does not record its codes.");
    }
}
