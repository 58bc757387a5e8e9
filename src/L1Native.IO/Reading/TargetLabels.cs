namespace L1Native.IO;

/// <summary>
/// A target of labels: the multinomial loss's classes, or the logistic loss's two labels or its proportions.
/// </summary>
internal static class TargetLabels
{
    /// <summary>So many labels tell proportions from classes, here and for the other shards.</summary>
    private const int FewestProportions = 3;

    /// <summary>The labels of the kept rows, in order. Of proportions, only a few are listed.</summary>
    public static string[] Of(ReadContext context, ValueColumn target, RowFilter filter)
    {
        string[] texts = target.TextsKept(filter);
        return Names.Sorted(
            AreProportions(texts) && !context.Options.TargetIsClasses ? texts[..FewestProportions] : texts
        );
    }

    public static bool IsProportion(string label) => ValueOf(label) is >= 0 and <= 1;

    /// <summary>Settles the schema's labels, and returns each kept row's class or proportion.</summary>
    public static double[] Finish(ReadContext context, ValueColumn? target, RowFilter filter, DataSchema schema)
    {
        if (context.Options.TargetIsClasses)
            return FinishClasses(context, target, filter, schema.Labels);

        string? positive = context.Options.PositiveLabel;
        if (AreProportions(schema.Labels))
        {
            if (positive is not null)
                throw context.Fault("--positive chooses one of two labels, but the target holds proportions.");

            schema.Labels = [];
            return target?.Decode(filter, [.. target.Texts.Select(ValueOf)]) ?? [];
        }

        RequireTwo(context, target, filter, schema.Labels);
        if (positive is not null)
            schema.Labels = WithPositiveLast(context, schema.Labels, positive);
        return target?.Finish(filter, schema.Labels) ?? [];
    }

    /// <summary>
    /// The targets of rows to predict, with NaN for each that is missing or is none of the model's labels.
    /// </summary>
    /// <param name="target">The column, which is used up.</param>
    /// <param name="filter">The rows to keep.</param>
    /// <param name="schema">The model's.</param>
    /// <param name="unseenRows">Receives the kept rows that have a label which the model lacks.</param>
    public static double[] FinishOutcomes(ValueColumn target, RowFilter filter, DataSchema schema, List<int> unseenRows)
    {
        if (!target.IsText)
            return target.Finish(filter, levels: []);

        Func<string, int> placeOf = FinderOf(schema.Labels);
        double[] places = target.Decode(
            filter,
            [.. target.Texts.Select(text => target.HasOverflowed ? double.NaN : placeOf(text))]
        );
        unseenRows.AddRange(Enumerable.Range(0, places.Length).Where(row => places[row] < 0));
        foreach (int row in unseenRows)
            places[row] = double.NaN;
        return places;
    }

    /// <summary>Gives a text's place among the labels, or -1.</summary>
    public static Func<string, int> FinderOf(IReadOnlyList<string> labels)
    {
        var asSpelt = new NameIndex(labels, looseMatches: false);
        var unpadded = new NameIndex([.. labels.Select(NumberFormat.Unpadded)], looseMatches: false);

        // Either side may have lost its leading zeros, and older models hold a long number as the nearest double.
        return text =>
            asSpelt.Find(NumberFormat.Plain.Label(text)) is >= 0 and int place
                ? place
                : unpadded.Find(Wording.Number(ValueOf(text)));
    }

    private static double[] FinishClasses(
        ReadContext context,
        ValueColumn? target,
        RowFilter filter,
        IReadOnlyList<string> classes
    )
    {
        if (target is null)
            return [];

        if (target.Name is not null)
            ColumnNotes.NoteAlikeSpellings(context, target, classes);
        if (target.MergedSpellings is { } merged)
        {
            context.Note(
                $"The classes {Wording.List(merged)} are the same number, and count as one. "
                    + "If they differ, put a letter before each."
            );
        }

        return target.Finish(filter, classes);
    }

    private static bool AreProportions(IReadOnlyList<string> labels) =>
        labels.Count >= FewestProportions && labels.All(IsProportion);

    private static double ValueOf(string label) =>
        NumberFormat.Plain.TryParsePlain(label, out double value) ? value : double.NaN;

    private static string[] WithPositiveLast(ReadContext context, IReadOnlyList<string> labels, string positive)
    {
        int place = FinderOf(labels)(positive);
        if (place < 0)
            throw context.Fault(
                $"--positive {Wording.Quote(positive)} is not one of the labels {Wording.List(labels)}."
            );
        return [labels[1 - place], labels[place]];
    }

    private static void RequireTwo(
        ReadContext context,
        ValueColumn? target,
        RowFilter filter,
        IReadOnlyList<string> labels
    )
    {
        if (labels.Count == 2)
            return;

        string cause =
            "the logistic loss needs two labels, or proportions from 0 to 1, "
            + $"but the target has {labels.Count}: {Wording.List(labels)}.";
        if (target is { IsText: true })
            RefuseLikeliestMistake(target, filter, cause);
        throw context.Fault(cause, column: target?.Name);
    }

    /// <summary>Where this file alone has too many labels, the rarest that is no proportion is shown.</summary>
    private static void RefuseLikeliestMistake(ValueColumn target, RowFilter filter, string cause)
    {
        int[] counts = target.Counts(filter);
        int[] codes = [.. Enumerable.Range(0, counts.Length).Where(code => counts[code] > 0)];
        if (codes.Length <= 2)
            return;

        int[] suspects = Array.FindAll(codes, code => !IsProportion(target.Texts[code]));
        if (suspects.Length == 0)
            return;

        int rarest = Enumerable.Reverse(suspects).MinBy(code => counts[code]);
        int firstRow = Array.IndexOf(target.Values, rarest);
        throw target.Fault(
            firstRow,
            $"{cause} This is the rarest, {Wording.Quote(target.Texts[rarest])}. "
                + "For more classes, use --loss multinomial."
        );
    }
}
