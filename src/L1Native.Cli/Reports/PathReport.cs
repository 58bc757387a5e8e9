using System.Text.Json;

namespace L1Native.Cli;

internal sealed class PathReport(Regression regression, PathResult path) : IReport
{
    public SolveStatus Status => path.Status;

    public TimeSpan Elapsed => path.Elapsed;

    /// <summary>A row for each coefficient, since a column for each feature would not suit sparse data.</summary>
    public void Save(OutputFile file) =>
        file.WriteText(text =>
        {
            var csv = new CsvWriter(text);
            csv.WriteRow("lambda", "status", "feature", "coefficient");
            foreach (PathPoint point in path.Points)
            {
                string status = Names.Of(point.Status);
                for (int k = -1; k < point.Indices.Length; k++)
                {
                    csv.Write(point.Lambda);
                    csv.Write(status);
                    csv.Write(k < 0 ? "(intercept)" : regression.Features[point.Indices.Span[k]]);
                    csv.Write(k < 0 ? point.Intercept : point.Values.Span[k]);
                    csv.EndRow();
                }
            }
        });

    public IReadOnlyList<Panel> Draw(History history) => [RegressionPanels.Path(path, regression.Features)];

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("status", Names.Of(path.Status));
        regression.WriteJson(json, path.Loss, path.LambdaMax);
        json.Objects("points", path.Points, point =>
        {
            json.Point(point);
            json.Number("intercept", point.Intercept);
            json.WriteStartArray("indices");
            foreach (int index in point.Indices.Span)
                json.WriteNumberValue(index);
            json.WriteEndArray();
            json.Numbers("values", point.Values.Span);
        });
        json.Cost(path.Work, path.Elapsed);
    }

    public void WriteSummary(TextWriter output)
    {
        output.WriteLine($"{regression.Heading()}\n");
        int count = path.Points.Count,
            shown = Math.Min(count, regression.Top);
        var table = new TextTable(">>><<", "  ");
        table.Add("Lambda", "Nonzeros", "Objective", "Status", "Features that enter (+) or leave (-)");
        int[] before = [];
        for (int row = 0; row < shown; row++)
        {
            PathPoint point = path.Points[shown == 1 ? count - 1 : (int)((long)row * (count - 1) / (shown - 1))];
            int[] now = point.Indices.ToArray();
            string[] changes =
            [
                .. now.Except(before).Select(j => "+" + regression.Features[j]),
                .. before.Except(now).Select(j => "-" + regression.Features[j]),
            ];
            table.Add(
                Words.Number(point.Lambda),
                $"{point.Nonzeros:N0}",
                Words.Number(point.Objective, 8),
                Names.Of(point.Status),
                Words.List(changes, 5)
            );
            before = now;
        }

        table.Write(output);
        output.WriteLine(shown < count ? $"  {shown} of {count:N0} lambdas shown: see --top, --json or --out\n" : "");
        var facts = new TextTable("<<");
        regression.DescribeLoss(facts, path.Loss);
        facts.Add(
            "Result",
            $"{path.Points.Count(point => point.Status == SolveStatus.Converged):N0} of {Words.Count(count, "point")} converged"
                + (path.Loss.IsConvex ? "" : "; each is the best found, and a lower minimum may exist")
                + (path.Status == SolveStatus.Converged ? "" : $"; stopped short ({Names.Of(path.Status)})")
        );
        facts.Write(output);
    }
}
