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
            Column.Right("Explained"),
            Column.Right("Objective"),
            Column.Left("Status"),
            Column.Left($"{(regression.Groups is null ? "Features" : "Groups")} that enter (+) or leave (-)")
        );

        (PathPoint Point, string Changes)[] rows = ChooseRows();
        foreach ((PathPoint point, string changes) in rows)
        {
            table.Add(
                Words.Number(point.Lambda),
                $"{point.Nonzeros:N0}",
                double.IsNaN(point.ExplainedDeviance) ? "" : Words.Percent(point.ExplainedDeviance, decimals: 1),
                Words.Number(point.Objective, Digits.ListedObjective),
                Names.Of(point.Status),
                changes
            );
        }

        table.Write(output);
        if (rows.Length < path.Points.Count)
            output.WriteLine($"  {rows.Length} of {path.Points.Count:N0} lambdas shown: {SolveWords.SeeTheRest}");
    }

    /// <summary>
    /// Every point if there is room. Otherwise the first, the earliest at which the support changes, and the last. Each
    /// row lists only the changes at its own lambda.
    /// </summary>
    private (PathPoint Point, string Changes)[] ChooseRows()
    {
        string ChangesAt(int k) => Changes(k == 0 ? [] : SupportAt(k - 1), SupportAt(k));

        int last = path.Points.Count - 1;
        bool allFit = path.Points.Count <= regression.Top;
        IEnumerable<int> early = Enumerable.Range(0, last).Where(k => allFit || k == 0 || ChangesAt(k) != "");
        return
        [
            .. early
                .Take(regression.Top - 1)
                .Append(last)
                .Take(regression.Top)
                .Select(k => (path.Points[k], ChangesAt(k))),
        ];
    }

    private string[] SupportAt(int k) =>
        [.. path.Points[k].Indices.ToArray().Select(term => terms.EntrantOf(term, regression.Groups))];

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
        json.Number("explainedDeviance", point.ExplainedDeviance);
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
