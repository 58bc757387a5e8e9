using System.Globalization;

namespace L1Native.Bench.Gating;

/// <summary>
/// The gate's baseline. It has a tab-separated line for each workload, so a renewal is easy to review.
/// </summary>
public static class BaselineFile
{
    private static readonly string[] Titles = ["workload", "objective", .. Measurement.CostNames];

    private static string Header => string.Join('\t', Titles);

    public static void Save(string path, IEnumerable<Measurement> measurements) =>
        File.WriteAllLines(path, [Header, .. measurements.Select(FormatLine)]);

    /// <exception cref="FormatException">The file is not one that <see cref="Save"/> writes.</exception>
    public static IReadOnlyList<Measurement> Load(string path)
    {
        string[] lines = File.ReadAllLines(path);
        if (lines.FirstOrDefault() != Header)
            throw new FormatException("Its first line does not name today's columns.");

        List<Measurement> measurements = [];
        for (int index = 1; index < lines.Length; index++)
            measurements.Add(ParseLine(lines[index], lineNumber: index + 1));
        return measurements;
    }

    private static string FormatLine(Measurement measurement)
    {
        string objective = measurement.Objective.ToString("G10", CultureInfo.InvariantCulture);
        return $"{measurement.Name}\t{objective}\t{string.Join('\t', measurement.Costs)}";
    }

    private static Measurement ParseLine(string line, int lineNumber)
    {
        string[] cells = line.Split('\t');
        if (cells.Length != Titles.Length)
            throw new FormatException($"Line {lineNumber} has {cells.Length} entries: expected {Titles.Length}.");

        double objective = double.Parse(cells[1], CultureInfo.InvariantCulture);
        long[] costs = Array.ConvertAll(cells[2..], long.Parse);
        return new(cells[0], SolveStatus.Converged, objective, costs);
    }
}
