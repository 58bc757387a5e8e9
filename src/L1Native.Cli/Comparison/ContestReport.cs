using System.Text.Json;

namespace L1Native.Cli;

/// <summary>The results of compare, as tables and JSON.</summary>
internal static class ContestReport
{
    public static void WriteSummary(TextWriter output, Contest contest)
    {
        string shape = Words.Shape(contest.Operator);
        output.WriteLine($"{SafeText.ForTerminal(contest.Name)}: {shape}, {contest.Loss} loss");

        WriteRuns(output, contest);
        foreach (SkippedForm skipped in contest.Skipped)
            output.WriteLine($"  Skipped {skipped.Form.Name()}: {skipped.Reason}.");
        output.WriteLine($"  {Verdict(contest)}\n");
    }

    public static void WriteJson(Utf8JsonWriter json, Comparison comparison, IReadOnlyList<BaselineChange>? changes)
    {
        json.WriteString("status", Names.Of(comparison.Status));
        json.WriteBoolean("agree", comparison.Agrees);
        json.Objects("problems", comparison.Contests, WriteContest);
        if (changes is not null)
            BaselineCheck.WriteJson(json, changes);
    }

    private static void WriteRuns(TextWriter output, Contest contest)
    {
        var table = TextTable.WithHeadings(
            Column.Left("Operator"),
            Column.Left("BLAS"),
            Column.Right("Time"),
            Column.Right("Ratio"),
            Column.Right("Steps"),
            Column.Right("Products"),
            Column.Right("Cholesky"),
            Column.Right("Matrix"),
            Column.Right("Allocated"),
            Column.Right("Objective gap"),
            Column.Left("")
        );
        foreach (Entry entry in contest.Entries)
            table.Add(Cells(contest, entry));
        table.Write(output);
    }

    private static string[] Cells(Contest contest, Entry entry)
    {
        SolveReport result = entry.Result;
        double gap = contest.Gap(entry);
        return
        [
            entry.Form.Name(),
            entry.Blas,
            Words.Duration(result.Elapsed),
            entry.Converged ? $"{contest.TimeRatio(entry):F2}" : "",
            $"{result.Iterations:N0}",
            $"{result.Work.OperatorProducts:N0}",
            $"{result.Work.Factorizations:N0}",
            Words.Size(entry.OperatorBytes),
            Words.Size(entry.AllocatedBytes),
            double.IsNaN(gap) ? "" : Words.Number(gap, Digits.Error),
            entry.Converged ? "" : Names.Of(result.Status),
        ];
    }

    private static string Verdict(Contest contest) =>
        contest.Fastest is { } fastest ? $"{Agreement(contest)} Fastest: {fastest.Label}." : "No run converged.";

    private static string Agreement(Contest contest)
    {
        int converged = contest.ConvergedEntries.Count();
        if (converged == 1)
            return "Only one run converged, so no answers were compared.";
        if (contest.Agrees)
            return converged == contest.Entries.Count ? "The answers agree." : "The answers that converged agree.";
        if (contest.Loss.IsConvex)
            return "The answers DISAGREE.";
        return "The answers DISAGREE: the loss is not convex, so they may be different local minima.";
    }

    private static void WriteContest(Utf8JsonWriter json, Contest contest)
    {
        json.WriteString("name", contest.Name);
        json.WriteNumber("rows", contest.Operator.Rows);
        json.WriteNumber("columns", contest.Operator.Columns);
        json.Loss(contest.Loss);
        json.WriteBoolean("agree", contest.Agrees);
        json.Objects("runs", contest.Entries, (writer, entry) => WriteRun(writer, entry, contest.Gap(entry)));
        json.Objects("skipped", contest.Skipped, WriteSkipped);
    }

    private static void WriteRun(Utf8JsonWriter json, Entry entry, double gap)
    {
        json.WriteString("operator", entry.Form.Name());
        json.WriteString("blas", entry.Blas);
        json.Point(entry.Result);
        json.Number("objectiveGap", gap);
        json.Cost(entry.Result.Work, entry.Result.Elapsed);
        json.Number("setupSeconds", entry.Setup.TotalSeconds);
        json.WriteNumber("operatorBytes", entry.OperatorBytes);
        json.WriteNumber("allocatedBytes", entry.AllocatedBytes);
    }

    private static void WriteSkipped(Utf8JsonWriter json, SkippedForm skipped)
    {
        json.WriteString("operator", skipped.Form.Name());
        json.WriteString("reason", skipped.Reason);
    }
}
