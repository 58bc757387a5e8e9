using System.Globalization;

namespace L1Native.Bench;

/// <summary>
/// A benchmark's rows, in the form of docs/data. Each row is saved at once, so a stopped run keeps it.
/// </summary>
public sealed class CsvFile
{
    private readonly string path;

    public CsvFile(string path, IEnumerable<string> titles)
    {
        this.path = path;
        File.WriteAllLines(path, [Line(titles)]);
    }

    /// <summary>Starts a file under artifacts/bench, where a quick run's rows never replace a full run's.</summary>
    public static CsvFile Create(string name, Effort effort, IEnumerable<string> titles)
    {
        string folder = Checkout.PathTo(effort.Pick(quick: "artifacts/bench/quick-data", full: "artifacts/bench/data"));
        Directory.CreateDirectory(folder);
        return new(Path.Combine(folder, $"{name}.csv"), titles);
    }

    public void Row(params IEnumerable<object?> cells) => File.AppendAllLines(path, [Line(cells)]);

    private static string Line(IEnumerable<object?> cells) => string.Join(',', cells.Select(Format));

    private static string Format(object? cell) =>
        cell switch
        {
            double value => value.ToString("G7", CultureInfo.InvariantCulture),
            Percent share => Format(100 * share.Value),
            Multiple multiple => Format(multiple.Value),
            _ => Escape($"{cell}"),
        };

    private static string Escape(string text) =>
        text.AsSpan().ContainsAny(',', '"') ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
}
