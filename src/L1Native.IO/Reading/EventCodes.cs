namespace L1Native.IO;

/// <summary>Reads which rows end in an event.</summary>
internal static class EventCodes
{
    /// <summary>
    /// 1 for each kept row's event, and 0 for a censored time. In a prediction, any other value gives NaN.
    /// </summary>
    public static double[] Finish(ReadContext context, ValueColumn events, RowFilter filter)
    {
        // R's survival package lets 1 stand for a censored time and 2 for an event.
        string[] kept = Array.ConvertAll(events.TextsKept(filter), NumberFormat.Plain.Label);
        bool countsFromOne = kept.Contains("2") && kept.All(text => text is "1" or "2");
        if (countsFromOne && context.IsTraining)
            context.Note("The events are coded 1 and 2, so 2 was taken for an event and 1 for a censored time.");

        double[] meanings =
        [
            .. events
                .Texts.Select(NumberFormat.Plain.Label)
                .Select(text => countsFromOne ? (text == "2" ? 1 : 0) : MeaningOf(text)),
        ];
        for (int row = 0; row < events.Values.Length && context.IsTraining; row++)
        {
            if (!filter.Keeps(row) || !double.IsNaN(meanings[(int)events.Values[row]]))
                continue;

            string text = Wording.Quote(events.Texts[(int)events.Values[row]]);
            throw events.Fault(
                row,
                $"{text} is no event code: expected 1, true or yes for an event, and 0, false or no."
            );
        }

        return events.Decode(filter, meanings);
    }

    private static double MeaningOf(string text) =>
        text.ToUpperInvariant() switch
        {
            "1" or "TRUE" or "T" or "YES" or "Y" => 1,
            "0" or "FALSE" or "F" or "NO" or "N" => 0,
            _ => double.NaN,
        };
}
