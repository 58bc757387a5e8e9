using System.Text.Json;

namespace L1Native.Cli;

/// <summary>The runs of compare as a baseline: to save, or to hold against one that was saved.</summary>
internal static class BaselineCheck
{
    /// <summary>A run's name leaves out the file's folder, which differs from one checkout to the next.</summary>
    public static PerformanceBaseline Of(Comparison comparison)
    {
        var baseline = new PerformanceBaseline();
        foreach (Contest contest in comparison.Contests)
        {
            string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(contest.Name));
            foreach (Entry entry in contest.Entries)
                baseline.Add($"{name}, {Words.Shape(contest.Operator)}, {entry.Label}", entry.Result);
        }

        return baseline;
    }

    public static void WriteSummary(TextWriter output, IReadOnlyList<BaselineChange> changes)
    {
        var table = TextTable.WithHeadings(
            Column.Left(""),
            Column.Left("Run"),
            Column.Left("Figure"),
            Column.Right("Baseline"),
            Column.Right("Now")
        );
        foreach (BaselineChange change in changes)
        {
            string mark = change.IsRegression ? "REGRESSED" : "improved";
            table.Add(mark, SafeText.ForTerminal(change.Problem), change.Figure, change.Before, change.Now);
        }

        if (changes.Count > 0)
            table.Write(output);

        int regressions = changes.Count(change => change.IsRegression);
        string verdict = regressions == 0 ? "nothing" : Words.Count(regressions, "figure");
        string advice = changes.Count > 0 ? " If these changes are meant, renew it with --save." : "";
        output.WriteLine($"Against the baseline, {verdict} regressed.{advice}");
    }

    public static void WriteJson(Utf8JsonWriter json, IReadOnlyList<BaselineChange> changes)
    {
        json.WriteBoolean("regressed", changes.Any(change => change.IsRegression));
        json.Objects("changes", changes, WriteChange);
    }

    private static void WriteChange(Utf8JsonWriter json, BaselineChange change)
    {
        json.WriteString("run", change.Problem);
        json.WriteString("figure", change.Figure);
        json.WriteString("baseline", change.Before);
        json.WriteString("now", change.Now);
        json.WriteBoolean("regressed", change.IsRegression);
    }
}
