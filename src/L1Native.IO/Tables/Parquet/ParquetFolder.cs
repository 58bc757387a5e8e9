namespace L1Native.IO;

/// <summary>A file of a Parquet table, with the values that its folders give to all its rows.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Stream">Its content, or null if <paramref name="Name"/> is a path to open.</param>
/// <param name="Partitions">
/// A column and its value for each folder such as <c>year=2024</c>. An empty value is missing.
/// </param>
internal sealed record ParquetSource(string Name, Stream? Stream, KeyValuePair<string, string>[] Partitions)
{
    public T Use<T>(Func<ParquetPart, T> read) =>
        Stream is not null
            ? ParquetPart.Use(Name, Stream, read)
            : InputFile.Use(Name, stream: null, input => ParquetPart.Use(Name, input.Seekable(), read));
}

/// <summary>Lists the parts of a table that Spark, Dask or Arrow has written as a folder.</summary>
internal static class ParquetFolder
{
    private const string MissingPartition = "__HIVE_DEFAULT_PARTITION__";

    /// <summary>Wider than any number in a part's name, so that part.2 comes before part.10.</summary>
    private const int PaddedDigits = 20;

    public static List<ParquetSource> List(ReadContext context, string folder)
    {
        var options = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = Limits.Nesting,
            IgnoreInaccessible = false,
        };
        List<string[]> paths =
        [
            .. Directory.EnumerateFiles(folder, "*", options).Select(path => StepsTo(path, folder)),
        ];

        paths.RemoveAll(steps => steps.Any(IsBookkeeping));
        List<ParquetSource> parts =
        [
            .. paths
                .OrderBy(steps => WithPaddedNumbers(string.Join('/', steps)), StringComparer.Ordinal)
                .Select(steps => new ParquetSource(
                    Path.Join([folder, .. steps]),
                    Stream: null,
                    PartitionsIn(steps[..^1])
                )),
        ];
        LakeTables.RequireNone(context, folder, parts.Select(part => part.Name));
        RequireOnlyParquet(context, parts);
        return parts;
    }

    private static string[] StepsTo(string path, string folder) =>
        Path.GetRelativePath(folder, path).Split(Path.DirectorySeparatorChar);

    /// <summary>Such as _SUCCESS, _metadata and the checksums. A partition's name may start in any way.</summary>
    private static bool IsBookkeeping(string name) => name is ['_' or '.', ..] && !name.Contains('=');

    private static string WithPaddedNumbers(string path) =>
        System.Text.RegularExpressions.Regex.Replace(path, "[0-9]+", digits => digits.Value.PadLeft(PaddedDigits, '0'));

    private static KeyValuePair<string, string>[] PartitionsIn(string[] folders) =>
        [
            .. folders
                .Select(name => name.Split('=', count: 2))
                .Where(pair => pair.Length == 2)
                .Select(pair =>
                    KeyValuePair.Create(
                        Uri.UnescapeDataString(pair[0]),
                        pair[1] == MissingPartition ? "" : Uri.UnescapeDataString(pair[1])
                    )
                ),
        ];

    private static void RequireOnlyParquet(ReadContext context, List<ParquetSource> parts)
    {
        const string Rule = "it is a folder, which is read only if it holds the parts of a Parquet table";
        if (parts.Count == 0)
            throw context.Fault($"{Rule}, and this one holds none.");

        foreach (string path in parts.Select(part => part.Name))
        {
            if (!InputFile.Use(path, stream: null, input => input.Head.AsSpan().StartsWith("PAR"u8)))
                throw context.Fault($"{Rule}, and {Wording.Quote(Path.GetFileName(path))} is not one.");
        }
    }
}
