using System.Text.Json;

namespace L1Native.Cli;

/// <summary>The result of path.</summary>
internal sealed class PathReport(Regression regression, PathResult path) : IReport
{
    /// <summary>Keeps a row of the summary to about one line.</summary>
    private const int MostChangesListed = 5;

    private readonly Terms terms = new(regression.Data.Schema, path.Points[0].ToModel());

    public SolveStatus Status => path.Status;

    public TimeSpan Elapsed => path.Elapsed;

    public IReadOnlyList<string> Warnings => path.Warnings;

    public void WriteSummary(TextWriter output)
    {
        output.WriteLine($"{regression.Heading()}\n");
        WritePoints(output);
        output.WriteLine();

        var facts = TextTable.OfFacts();
        regression.DescribeLoss(facts, path.Loss);
        DescribeGaps(facts);
        facts.Add("Result", Verdict());
        facts.Write(output);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("status", Names.Of(path.Status));
        regression.WriteJson(json, path.Loss, path.LambdaMax);
        json.Number("relax", regression.Options.Relax);
        if (terms.Classes.Length > 0)
            json.Texts("classes", terms.Classes);
        json.Objects("points", path.Points, WritePoint);
        json.Cost(path.Work, path.Elapsed);
    }

    public void Save(OutputFile file) => file.WriteText(WriteCsv);

    public IReadOnlyList<Panel> Draw(History history) => [PathPanel.Of(path, terms, regression.Groups)];

    private void WritePoints(TextWriter output)
    {
        var table = TextTable.WithHeadings(
            Column.Right("Lambda"),
            Column.Right("Nonzeros"),
            Column.Right("Objective"),
            Column.Left("Status"),
            Column.Left($"{(regression.Groups is null ? "Features" : "Groups")} that enter (+) or leave (-)")
        );

        int shown = Math.Min(path.Points.Count, regression.Top);
        string[] previousSupport = [];
        for (int row = 0; row < shown; row++)
        {
            PathPoint point = EvenlySpacedPoint(row, shown);
            string[] support = [.. point.Indices.ToArray().Select(term => terms.EntrantOf(term, regression.Groups))];
            table.Add(
                Words.Number(point.Lambda),
                $"{point.Nonzeros:N0}",
                Words.Number(point.Objective, Digits.ListedObjective),
                Names.Of(point.Status),
                Changes(previousSupport, support)
            );
            previousSupport = support;
        }

        table.Write(output);
        if (shown < path.Points.Count)
            output.WriteLine($"  {shown} of {path.Points.Count:N0} lambdas shown: {SolveWords.SeeTheRest}");
    }

    /// <summary>The rows run from the first point to the last. A single row shows the last.</summary>
    private PathPoint EvenlySpacedPoint(int row, int rows)
    {
        int last = path.Points.Count - 1;
        int index = rows == 1 ? last : (int)((long)row * last / (rows - 1));
        return path.Points[index];
    }

    private static string Changes(string[] before, string[] after)
    {
        IEnumerable<string> entering = after.Except(before).Select(name => "+" + name);
        IEnumerable<string> leaving = before.Except(after).Select(name => "-" + name);
        return Words.List([.. entering, .. leaving], MostChangesListed);
    }

    private void DescribeGaps(TextTable facts)
    {
        if (path.Points.Any(point => point.DualityGap is null || point.Objective == 0))
            return;

        double worst = path.Points.Max(point => point.DualityGap!.Value / Math.Abs(point.Objective));
        facts.Add(
            "Proof",
            $"no objective is above its true minimum by more than {Words.Number(worst, Digits.Error)} of its size"
        );
    }

    private string Verdict()
    {
        int converged = path.Points.Count(point => point.Status == SolveStatus.Converged);
        string verdict = $"{converged:N0} of {Words.Count(path.Points.Count, "point")} converged";
        if (!regression.IsConvex)
            verdict += "; each is the best found, and a lower minimum may exist";
        if (path.Status != SolveStatus.Converged)
            verdict += $"; {SolveWords.StoppedShort(path.Status)}";
        return verdict;
    }

    private void WritePoint(Utf8JsonWriter json, PathPoint point)
    {
        json.Point(point);
        if (terms.Classes.Length > 0)
            json.Numbers("intercepts", point.Intercepts.Span);
        else
            json.Number("intercept", point.Intercept);
        json.Integers("indices", point.Indices.Span);
        json.Numbers("values", point.Values.Span);
    }

    /// <summary>A row for each coefficient, since a column for each feature would not suit sparse data.</summary>
    private void WriteCsv(TextWriter text)
    {
        var csv = new CsvWriter(text);
        csv.WriteRow("lambda", "status", "feature", "coefficient");
        foreach (PathPoint point in path.Points)
            WriteCsvRows(csv, point);
    }

    private void WriteCsvRows(CsvWriter csv, PathPoint point)
    {
        string status = Names.Of(point.Status);
        for (int place = 0; place < point.Intercepts.Length; place++)
            WriteRow(terms.InClass(place, Names.Intercept), point.Intercepts.Span[place]);
        for (int k = 0; k < point.Indices.Length; k++)
            WriteRow(terms.NameOf(point.Indices.Span[k]), point.Values.Span[k]);

        void WriteRow(string feature, double coefficient)
        {
            csv.Write(point.Lambda);
            csv.Write(status);
            csv.Write(feature);
            csv.Write(coefficient);
            csv.EndRow();
        }
    }
}
