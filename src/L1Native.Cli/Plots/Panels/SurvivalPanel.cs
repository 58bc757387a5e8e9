namespace L1Native.Cli;

/// <summary>For the rows of low, middle and high risk: how many survived, and how many the model expects to.</summary>
internal sealed class SurvivalPanel(DataSet data, RegressionModel model)
{
    /// <summary>The model's curve has this many times, which look smooth across a panel.</summary>
    private const int ModelTimes = 100;

    private static readonly (string Name, Colour Colour)[] Thirds =
    [
        ("low", Colour.Blue),
        ("middle", Colour.Green),
        ("high", Colour.Red),
    ];

    private readonly FittedRows rows = new(data);
    private readonly double[] linear = Fitted.Linear(model, data);

    public Panel Draw()
    {
        bool areAlike = rows.All.All(row => linear[row] == linear[rows.All[0]]);
        int[][] groups = rows.Quantiles(row => linear[row], areAlike ? 1 : Thirds.Length);
        var series = new List<Series>();
        foreach ((int[] group, (string name, Colour colour)) in groups.Zip(Thirds))
            series.AddRange(
                KaplanMeier(group, areAlike ? "all rows" : $"{name} risk", colour),
                Expected(group, colour)
            );

        return new Panel(
            "Survival: observed, and by the model (dashed)",
            new Axis("Time"),
            new Axis("Share without an event"),
            series
        );
    }

    private Series KaplanMeier(int[] group, string label, Colour colour)
    {
        List<(double Time, double Share)> corners = [(0, 1)];
        double EntryOf(int row) => data.Entries?.Span[row] ?? double.NegativeInfinity;
        var waiting = new Queue<int>(group.OrderBy(EntryOf));
        double atRisk = 0;
        foreach (IGrouping<double, int> tied in group.GroupBy(rows.TargetOf).OrderBy(tied => tied.Key))
        {
            while (waiting.Count > 0 && EntryOf(waiting.Peek()) < tied.Key)
                atRisk += rows.WeightOf(waiting.Dequeue());

            double ending = tied.Sum(row => rows.WeightOf(row) * data.Events!.Value.Span[row]);
            double before = corners[^1].Share;
            corners.AddRange((tied.Key, before), (tied.Key, before * Math.Max(0, 1 - ending / atRisk)));
            atRisk -= tied.Sum(rows.WeightOf);
        }

        (double Time, double Share)[] shown = FittedRows.Thin(corners);
        return new(
            label,
            Mark.Line,
            colour,
            Array.ConvertAll(shown, at => at.Time),
            Array.ConvertAll(shown, at => at.Share)
        );
    }

    private Series Expected(int[] group, Colour colour)
    {
        int[] sample = FittedRows.Thin(group);
        double last = group.Max(rows.TargetOf);
        double[] times = [.. Enumerable.Range(0, ModelTimes + 1).Select(k => last * k / ModelTimes)];
        double[] shares = Array.ConvertAll(times, time =>
            rows.Mean(sample, row => Fitted.BaselineOf(model, data, row)?.Survival(linear[row], time) ?? 1)
        );
        return new(Label: null, Mark.Line, colour, times, shares) { Dashed = true };
    }
}
