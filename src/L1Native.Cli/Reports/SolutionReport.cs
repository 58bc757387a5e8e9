using System.Text.Json;

namespace L1Native.Cli;

/// <summary>The result of solve. Its time includes the setup: converting the operator and computing the start.</summary>
internal sealed class SolutionReport(
    Problem problem,
    SolverOptions options,
    SolveResult result,
    TimeSpan setup,
    int top
) : IReport
{
    private const int MostStems = 2000;

    public SolveStatus Status => result.Status;

    public TimeSpan Elapsed => setup + result.Elapsed;

    public void Save(OutputFile file) =>
        file.WriteText(text =>
        {
            var csv = new CsvWriter(text);
            foreach (double value in result.Point.Span)
            {
                csv.Write(value + 0.0);
                csv.EndRow();
            }
        });

    public IReadOnlyList<Panel> Draw(History history)
    {
        int[] shown = [.. Ranked().Take(MostStems).Order()];
        string title =
            shown.Length < result.Nonzeros
                ? $"Solution: the largest {shown.Length:N0} of {result.Nonzeros:N0} nonzeros"
                : $"Solution: {Words.Count(shown.Length, "nonzero")}";
        return
        [
            history.Convergence(result),
            new(
                title,
                new("Index"),
                new("Value"),
                [new(null, Mark.Stems, 0, [.. shown], [.. shown.Select(j => result.Point.Span[j])])]
            ),
        ];
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.Point(result);
        json.Loss(problem.Loss);
        json.WriteString("solver", Names.Of(options.Method));
        json.WriteString("operator", OperatorForms.Of(problem.Operator));
        json.WriteNumber("rows", problem.Operator.Rows);
        json.Numbers("coefficients", result.Point.Span);
        json.Cost(result.Work, Elapsed);
    }

    public void WriteSummary(TextWriter output)
    {
        ILinearOperator a = problem.Operator;
        output.WriteLine(
            $"{problem.Loss} loss on a {a.Rows:N0} x {a.Columns:N0} {OperatorForms.Of(a)} operator, lambda {Words.Number(problem.Lambda)}, solver {Names.Of(options.Method)}\n"
        );
        int[] ranked = Ranked();
        var table = new TextTable(">>", "  ");
        table.Add("Index from 0", "Value");
        foreach (int j in ranked.Take(top))
            table.Add($"{j}", Words.Number(result.Point.Span[j]));
        table.Write(output);
        output.WriteLine(
            ranked.Length > top ? $"  and {ranked.Length - top:N0} smaller: see --top, --json or --out\n" : ""
        );
        var facts = new TextTable("<<");
        facts.Add("Nonzeros", $"{result.Nonzeros:N0} of {a.Columns:N0}");
        facts.Add("Objective", Words.Evidence(result, options.Method));
        if (result.Certificate.SmallestEigenvalue is double least)
            facts.Add("Curvature", $"smallest eigenvalue on the support, estimated: {Words.Number(least, 3)}");
        facts.Add("Work", Words.Work(result.Iterations, result.Work));
        facts.Add("Result", Words.Verdict(result, problem.Loss));
        facts.Write(output);
    }

    private int[] Ranked() => Ranking.Nonzeros(result.Point, j => Math.Abs(result.Point.Span[j]));
}
