namespace L1Native.IO;

/// <summary>Reads what decides who is at risk in a Cox model: the entry times and the strata.</summary>
internal static class RiskSetColumns
{
    private const int MissingStratum = -1;

    /// <summary>Call it before the target is used up.</summary>
    public static ReadOnlyMemory<double>? FinishEntries(ParsedData data, RowFilter filter)
    {
        if (data.Entries is not { } entries)
            return null;

        double[] times = data.Context.IsTraining && data.Target is { IsText: false } target ? target.Values : [];
        for (int row = 0; row < times.Length; row++)
        {
            if (!filter.Keeps(row) || entries.Values[row] < times[row] || data.Weights?.Values[row] == 0)
                continue;

            throw entries.Fault(
                row,
                $"the entry at {Wording.Number(entries.Values[row])} is not before the row's time, "
                    + $"{Wording.Number(times[row])}, so the row is never at risk."
            );
        }
        return entries.Finish(filter, levels: []);
    }

    /// <summary>It leaves the column as it is, since that may give the folds too.</summary>
    public static ReadOnlyMemory<int>? FinishStrata(ParsedData data, RowFilter filter, DataSchema schema)
    {
        if (data.Strata is not { HasOverflowed: false } strata)
            return null;

        if (data.Context.IsTraining)
            NoteLikelySlips(data.Context, strata, filter);
        int[] places = data.Context.IsTraining
            ? strata.PlacesAmong(schema.StrataLabels)
            : PlacesInPrediction(strata, schema.StrataLabels);
        IEnumerable<double> kept = strata.Values.Where((_, row) => filter.Keeps(row));
        return kept.Select(code => double.IsNaN(code) ? MissingStratum : places[(int)code]).ToArray();
    }

    /// <summary>A misspelt label makes a stratum of its own, which silently takes its rows out of the fit.</summary>
    private static void NoteLikelySlips(ReadContext context, ValueColumn strata, RowFilter filter)
    {
        if (strata.Name is not null)
            ColumnNotes.NoteAlikeSpellings(context, strata, strata.TextsKept(filter));

        int[] counts = strata.Counts(filter);
        string[] lone = [.. strata.Texts.Where((_, code) => counts[code] == 1)];
        if (lone.Length > 0)
            context.Note($"A stratum of one row tells nothing, and these have only one: {Wording.List(lone)}.");
    }

    /// <summary>A stratum that is new has no baseline, but its rows can still be scored against each other.</summary>
    private static int[] PlacesInPrediction(ValueColumn strata, IReadOnlyList<string> known)
    {
        int[] places = [.. strata.Texts.Select(TargetLabels.FinderOf(known))];
        return [.. places.Select((place, code) => place >= 0 ? place : known.Count + code)];
    }
}
