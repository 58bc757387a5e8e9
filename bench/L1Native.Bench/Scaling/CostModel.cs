namespace L1Native.Bench.Scaling;

/// <summary>
/// The cost model of docs/scaling.md. Ranks divide the work on rows (W), each repeats the rest (R), and all wait for
/// their messages.
/// </summary>
public sealed record CostModel(double RowSeconds, double RepeatedSeconds, Traffic Traffic)
{
    /// <summary>Finds W and R from one process's times on all the rows and on a share of them.</summary>
    public static CostModel Fit(double wholeSeconds, double shareSeconds, double share, Traffic traffic)
    {
        double rowSeconds = (wholeSeconds - shareSeconds) / (1 - share);
        return new(rowSeconds, wholeSeconds - rowSeconds, traffic);
    }

    /// <summary>The seconds on so many ranks, with <paramref name="rowGrowth"/> times the rows.</summary>
    public double Predict(int ranks, Link link, int rowGrowth = 1) =>
        rowGrowth * RowSeconds / ranks + RepeatedSeconds + link.Seconds(ranks, Traffic);
}
