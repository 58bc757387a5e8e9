using System.Globalization;

namespace L1Native.Bench.Paper;

/// <summary>The means that the paper reports, from the embedded published.csv.</summary>
public sealed class PublishedMeans
{
    /// <summary>Each line starts with its decibels, n, k and method.</summary>
    private const int KeyColumns = 4;

    private readonly string[] titles;
    private readonly Dictionary<string, string[]> rows;

    public PublishedMeans()
    {
        using var reader = new StreamReader(GetType().Assembly.GetManifestResourceStream("published.csv")!);
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        string[] lines = reader.ReadToEnd().Split('\n', Tidy);
        string[][] table = [.. lines.Where(line => !line.StartsWith('#')).Select(line => line.Split(','))];

        titles = table[0];
        rows = table[1..].ToDictionary(row => string.Join(',', row[..KeyColumns]));
    }

    /// <summary>Null where the paper gives no figure.</summary>
    public double? Find(Cell cell, string method, Metric metric)
    {
        string[]? row = rows.GetValueOrDefault($"{cell.Key},{Experiment.PublishedAs(method)}");
        string? text = row?.ElementAtOrDefault(Array.IndexOf(titles, metric.Key));
        return string.IsNullOrEmpty(text) ? null : double.Parse(text, CultureInfo.InvariantCulture);
    }
}
