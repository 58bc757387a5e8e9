using System.Text.Json;

namespace L1Native.Cli;

/// <summary>The results of compare, as tables and JSON.</summary>
internal static class ContestReport
{
    public static void WriteSummary(TextWriter output, Contest contest)
    {
        Problem problem = contest.Problem;
        output.WriteLine(
            $"{SafeText.ForTerminal(contest.Name)}: {problem.Operator.Rows:N0} x {problem.Operator.Columns:N0}, {problem.Loss} loss"
        );
        var table = new TextTable("<<>>>>>>>><", "  ");
        table.Add(
            "Operator",
            "BLAS",
            "Time",
            "Ratio",
            "Steps",
            "Products",
            "Cholesky",
            "Matrix",
            "Allocated",
            "Objective gap"
        );
        foreach (Entry entry in contest.Entries)
        {
            SolveResult result = entry.Result;
            table.Add(
                entry.Operator,
                entry.Blas,
                Words.Duration(result.Elapsed),
                entry.Converged ? $"{result.Elapsed / contest.Fastest!.Result.Elapsed:F2}" : "",
                $"{result.Iterations:N0}",
                $"{result.Work.OperatorProducts:N0}",
                $"{result.Work.Factorizations:N0}",
                Words.Size(entry.OperatorBytes),
                Words.Size(entry.AllocatedBytes),
                double.IsNaN(contest.Gap(entry)) ? "" : Words.Number(contest.Gap(entry), 2),
                entry.Converged ? "" : Names.Of(result.Status)
            );
        }

        table.Write(output);
        foreach ((string form, string reason) in contest.Skipped)
            output.WriteLine($"  Skipped {form}: {reason}.");
        output.WriteLine($"  {Verdict(contest)}\n");
    }

    public static void WriteJson(Utf8JsonWriter json, Contest contest)
    {
        json.WriteString("name", contest.Name);
        json.WriteNumber("rows", contest.Problem.Operator.Rows);
        json.WriteNumber("columns", contest.Problem.Operator.Columns);
        json.Loss(contest.Problem.Loss);
        json.WriteBoolean("agree", contest.Agrees);
        json.Objects("runs", contest.Entries, entry =>
        {
            json.WriteString("operator", entry.Operator);
            json.WriteString("blas", entry.Blas);
            json.Point(entry.Result);
            json.Number("objectiveGap", contest.Gap(entry));
            json.Cost(entry.Result.Work, entry.Result.Elapsed);
            json.Number("setupSeconds", entry.Setup.TotalSeconds);
            json.WriteNumber("operatorBytes", entry.OperatorBytes);
            json.WriteNumber("allocatedBytes", entry.AllocatedBytes);
        });
        json.Objects("skipped", contest.Skipped, skip =>
        {
            json.WriteString("operator", skip.Operator);
            json.WriteString("reason", skip.Reason);
        });
    }

    private static string Verdict(Contest contest)
    {
        if (contest.Fastest is not { } fastest)
            return "No run converged.";
        string agreement =
            contest.Entries.Count(entry => entry.Converged) == 1
                ? "Only one run converged, so no answers were compared."
            : !contest.Agrees
                ? $"The answers DISAGREE{(contest.Problem.Loss.IsConvex ? "" : ": the loss is not convex, so they may be different local minima")}."
            : contest.Entries.All(entry => entry.Converged) ? "The answers agree."
            : "The answers that converged agree.";
        return $"{agreement} Fastest: {fastest.Operator} on {fastest.Blas}.";
    }
}
