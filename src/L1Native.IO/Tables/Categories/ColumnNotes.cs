namespace L1Native.IO;

/// <summary>Tells the user how the columns of a table were taken.</summary>
internal static class ColumnNotes
{
    /// <summary>Beyond so many columns of categories, one note lists them all.</summary>
    private const int MostCodedColumnsShown = 8;

    public static void Write(TableData data, RowFilter filter)
    {
        foreach (int column in LikelyIdentifiers(data))
        {
            data.Context.Note(
                $"{Wording.Quote(data.NameOf(column))} is used as a number. If it is an identifier or a date, "
                    + $"leave it out with {Wording.Option("--ignore", data.Plan.Columns.Reference(column))}."
            );
        }

        CodeLists.Note(data);
        if (data.Context.Options.SinglePrecision && data.Context.HasFormula)
            data.Context.Note("--float32 has no effect, because a formula's features are always doubles.");
        if (data.Plan.GuessedCategorical.Count > 0)
            NoteCodedColumns(data, filter);
    }

    /// <summary>Says what durations count, unless the model and the file both know and so cannot disagree.</summary>
    public static void NoteUnits(TableData data)
    {
        for (int column = 0; column < data.Uses.Length; column++)
        {
            DurationUnit? own = data.Plan.Columns.Units?[column];
            DurationUnit? trained = data.Plan.Trained.GetValueOrDefault(column)?.Unit;
            if (!data.Uses[column].IsRead || (own is null) == (trained is null))
                continue;

            string reason = (trained, data.Context.Saved) switch
            {
                (not null, _) => ", as in training",
                (_, not null) => ". The model does not record its unit, so check that it is the same",
                _ => "",
            };
            string unit = (trained ?? own)!.Value.Name();
            data.Context.Note($"{Wording.Quote(data.NameOf(column))} was read as a duration in {unit}{reason}.");
        }
    }

    /// <summary>Names the categories that a prediction has met, and the model has not.</summary>
    public static void NoteUnseen(ReadContext context, string name, string[] categories, int rows, string firstPlace) =>
        context.Note(
            $"In {Wording.Quote(name)}, the model has never seen {Wording.List(categories)} "
                + $"({Wording.Count(rows, "row")}, from {firstPlace}). There the column adds nothing to the prediction."
        );

    private static void NoteCodedColumns(TableData data, RowFilter filter)
    {
        List<ValueColumn> coded = [.. data.Plan.GuessedCategorical.Order().Select(data.ValuesOf)];
        bool showsEach = coded.Count <= MostCodedColumnsShown;
        if (!showsEach)
        {
            string names = Wording.List(coded.ConvertAll(values => values.Name!));
            data.Context.Note($"{coded.Count} columns were coded as categories: {names}.");
        }

        foreach (ValueColumn values in coded)
        {
            string[] texts = values.TextsKept(filter);
            if (showsEach && texts.Length > 0)
                NoteCategories(data.Context, values, texts);
            NoteAlikeSpellings(data.Context, values, texts);
        }
    }

    /// <summary>
    /// The features that are numbers, and are named like identifiers, unless a formula asks for them.
    /// </summary>
    public static List<int> LikelyIdentifiers(TableData data) =>
        data.Plan.Features.FindAll(column =>
            data.Uses[column].Role == Role.Feature
            && !data.Plan.NamedInFormula.Contains(column)
            && IsNameOfIdentifier(data.NameOf(column))
        );

    public static void NoteAlikeSpellings(ReadContext context, ValueColumn column, IEnumerable<string> texts)
    {
        // A sign or a point is no matter of spelling in a number.
        IEnumerable<string> words = texts.Where(text => !NumberFormat.Plain.TryParsePlain(text, out _));
        IEnumerable<string>? alike = words.GroupBy(Names.Loose).FirstOrDefault(group => group.Count() > 1);
        if (alike is null)
            return;

        context.Note(
            $"In {Wording.Quote(column.Name)}, {Wording.List([.. alike])} are separate categories. "
                + "If they are one, spell them alike."
        );
    }

    /// <summary>Such as index, userID, userId or user_id, but not a word such as humid.</summary>
    private static bool IsNameOfIdentifier(string name)
    {
        string upper = name.ToUpperInvariant();
        bool isUsualName = upper is "ID" or "INDEX" or "ROWNAMES" or "DATE" or "TIMESTAMP";
        bool hasSeparateId = upper is [.., '_' or ' ' or '.', 'I', 'D'];
        bool hasCapitalId = name is [.., 'I', 'D'] or [.., >= 'a' and <= 'z', 'I', 'd'];
        return isUsualName || hasSeparateId || hasCapitalId;
    }

    private static void NoteCategories(ReadContext context, ValueColumn column, string[] texts)
    {
        string noun = texts.Length == 1 ? "category" : "categories";
        string list = Wording.List(Names.Sorted(texts));
        context.Note($"{Wording.Quote(column.Name)} was coded as {texts.Length} {noun}: {list}.");
    }
}
