namespace L1Native.IO;

/// <summary>
/// Recognises Delta, Hudi and Iceberg tables. They keep parts that were replaced or deleted, and only their logs say
/// which those are, so neither such a table nor a folder within it can be read as plain Parquet.
/// </summary>
internal static class LakeTables
{
    /// <summary>
    /// Checks every folder from those of the parts up to the root, by the given path and by the real one.
    /// </summary>
    public static void RequireNone(ReadContext context, string folder, IEnumerable<string> parts)
    {
        string whole = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        IEnumerable<string?> starts = parts.Select(part => Path.GetDirectoryName(Path.GetFullPath(part)));
        var seen = new HashSet<string>();
        foreach (string? start in starts.Prepend(whole).Append(SymbolicLinks.Resolve(whole)))
        {
            for (string? path = start; path is not null && seen.Add(path); path = Path.GetDirectoryName(path))
            {
                if (KindOf(path) is not { } kind)
                    continue;

                string relation = path == whole ? $"it is {kind} table" : $"its parts belong to {kind} table, {path}";
                throw context.Fault(
                    $"{relation}, which is unsupported: only its log tells which parts are current. "
                        + "Export it as plain Parquet."
                );
            }
        }
    }

    private static string? KindOf(string folder)
    {
        if (Directory.Exists(Path.Join(folder, "_delta_log")))
            return "a Delta";
        if (
            Directory.Exists(Path.Join(folder, ".hoodie"))
            || File.Exists(Path.Join(folder, ".hoodie_partition_metadata"))
        )
            return "a Hudi";

        string metadata = Path.Join(folder, "metadata");
        var options = new EnumerationOptions { IgnoreInaccessible = true };
        bool isIceberg = Directory.Exists(metadata) && Directory.EnumerateFiles(metadata, "snap-*.avro", options).Any();
        return isIceberg ? "an Iceberg" : null;
    }
}
