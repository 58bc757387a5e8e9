using System.Text.Json;

namespace L1Native.Cli;

/// <summary>
/// The result of solve. Its time includes the setup: converting the operator and computing the start.
/// </summary>
internal sealed class SolutionReport(
    Problem problem,
    SolverOptions options,
    SolveResult result,
    TimeSpan setup,
    int top
) : IReport
{
    public SolveStatus Status => result.Status;

    public TimeSpan Elapsed => setup + result.Elapsed;

    public IReadOnlyList<string> Warnings => result.Warnings;

    public string Advice =>
        options.Noise is not null && Status == SolveStatus.Stalled
            ? "Try a larger --noise."
            : SolveWords.Advice(Status);

    private string FormName => OperatorForms.Of(problem.Operator).Name();

    private string KindOfOperator =>
        OperatorForms.Of(problem.Operator) == OperatorForm.Parts ? "operator in parts" : $"{FormName} operator";

    public void WriteSummary(TextWriter output)
    {
        output.WriteLine($"{Heading()}\n");
        WriteLargestEntries(output);
        output.WriteLine();
        WriteFacts(output);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.Point(result);
        json.Loss(problem.Loss);
        json.WriteString("solver", Names.Of(options.Method));
        json.WriteString("operator", FormName);
        json.WriteNumber("rows", problem.Operator.Rows);
        json.Numbers("coefficients", result.Point.Span);
        json.Cost(result.Work, Elapsed);
    }

    public void Save(OutputFile file) => file.WriteText(WriteCsv);

    public IReadOnlyList<Panel> Draw(History history) =>
        [ConvergencePanel.Of(history, result), SolutionPanel.Of(result, RankNonzeros())];

    private string Heading()
    {
        string objective = $"{problem.Loss} loss on a {Words.Shape(problem.Operator)} {KindOfOperator}";
        return $"{objective}, lambda {Words.Number(result.Lambda)}, solver {Names.Of(options.Method)}";
    }

    private void WriteLargestEntries(TextWriter output)
    {
        int[] ranked = RankNonzeros();
        var table = TextTable.WithHeadings(Column.Right("Index from 0"), Column.Right("Value"));
        foreach (int index in ranked.Take(top))
            table.Add($"{index}", Words.Number(result.Point.Span[index]));
        table.Write(output);

        if (ranked.Length > top)
            output.WriteLine($"  and {ranked.Length - top:N0} smaller: {SolveWords.SeeTheRest}");
    }

    private void WriteFacts(TextWriter output)
    {
        var facts = TextTable.OfFacts();
        facts.Add("Nonzeros", $"{result.Nonzeros:N0} of {problem.Operator.Columns:N0}");
        facts.Add("Objective", SolveWords.Evidence(result, options.Method));
        facts.AddGap(result, options);
        if (options.Noise is not null)
            facts.Add(
                "Noise",
                $"A x - b has the norm {Words.Number(Math.Sqrt(2 * problem.Objective.Value(result.Point.Span)))}"
            );
        if (result.Certificate.SmallestEigenvalue is double smallest)
        {
            string estimate = Words.Number(smallest, Digits.Rough);
            facts.Add("Curvature", $"smallest eigenvalue on the support, estimated: {estimate}");
        }

        facts.Add("Work", SolveWords.Work(result.Iterations, result.Work));
        facts.Add("Result", SolveWords.Verdict(result, problem.Loss.IsConvex));
        facts.Write(output);
    }

    private void WriteCsv(TextWriter text)
    {
        var csv = new CsvWriter(text);
        foreach (double value in result.Point.Span)
        {
            csv.Write(Words.WithoutNegativeZero(value));
            csv.EndRow();
        }
    }

    private int[] RankNonzeros() => Ranking.Nonzeros(result.Point.Span, index => Math.Abs(result.Point.Span[index]));
}
