namespace L1Native.IO;

/// <summary>Joins the files that hold one value for each row of the data, such as its target or weights.</summary>
internal static class SideFiles
{
    public static void Join(ParsedData data)
    {
        ReadContext context = data.Context;
        ReadOptions options = context.Options;
        if (!context.IsTraining && context.Purpose != Purpose.Prediction)
            return;

        if (options.OffsetFile is { } offsets)
            data.Offsets = Read(data, offsets, holdsLabels: false);
        if (options.StrataFile is { } strata)
            data.Strata = Read(data, strata, holdsLabels: true);
        if (!context.IsTraining)
            return;

        if (options.TargetFile is { } target)
            data.Target = Read(data, target, options.TargetIsText);
        if (options.EventFile is { } events)
            data.Events = Read(data, events, holdsLabels: true);
        if (options.EntryFile is { } entries)
            data.Entries = Read(data, entries, holdsLabels: false);
        if (options.WeightsFile is { } weights)
            data.Weights = Read(data, weights, holdsLabels: false);
        if (options.FoldFile is { } folds)
            data.Folds = Read(data, folds, holdsLabels: true);

        if (data.Target is null && data.Rows > 0)
            throw context.Fault(
                "this format holds no target. Give it with --target-file: one value a line, or a 1-D npy."
            );
    }

    private static ValueColumn Read(ParsedData data, string path, bool holdsLabels)
    {
        ReadOptions options = OptionsBeside(data.Context.Options) with { TargetIsLabels = holdsLabels };
        ColumnFile file = ReadWith(options, path);
        bool isAligned = RowAlignment.TryAlign(data, file);

        bool mayReadAgain = path != InputFile.StandardInput && File.Exists(path);
        if (!isAligned && mayReadAgain && SuspectedHeader(file, data.Rows) is bool hasHeader)
        {
            file = ReadWith(options with { HasHeader = hasHeader }, path);
            isAligned = RowAlignment.TryAlign(data, file);
            if (hasHeader)
                file.Context.Note("Its first line, 0, was taken for a header, as the rest has a value for each row.");
        }

        if (!isAligned)
        {
            string expected = Invariant($"expected {data.Rows} entries, one for each row of {data.Context.Name}.");
            throw file.Context.Fault(Invariant($"it has {file.Count} entries: {expected}"));
        }

        data.Context.Notes.AddRange(file.Context.Notes);

        return file.Column;
    }

    private static ColumnFile ReadWith(ReadOptions options, string path) =>
        ColumnFile.Read(new ReadContext(InputFile.NameOf(path), options, Purpose.Target), path);

    /// <summary>The other options describe the data's own file. Gaps are let in, and judged with their rows.</summary>
    private static ReadOptions OptionsBeside(ReadOptions options) =>
        new()
        {
            Encoding = options.Encoding,
            DecimalMark = options.DecimalMark,
            Missing = MissingValues.Drop,
            CancellationToken = options.CancellationToken,
        };

    /// <summary>Whether the file has a header, if a count that is one off shows the first guess to be wrong.</summary>
    private static bool? SuspectedHeader(ColumnFile file, int rows)
    {
        ValueColumn column = file.Column;

        // A label that occurs only on the first line looks like a header. If it was one, it is refused as a third
        // label.
        if (column.IsText && file.HasHeader == true && file.Count == rows - 1)
            return false;

        // Pandas calls a series without a name 0.
        bool startsWithZero = file.Count > 0 && column.Values[0] == 0 && (!column.IsText || column.Texts[0] == "0");
        if (file.HasHeader == false && startsWithZero && file.Count == rows + 1)
            return true;

        return null;
    }
}
