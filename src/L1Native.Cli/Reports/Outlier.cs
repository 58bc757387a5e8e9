namespace L1Native.Cli;

/// <summary>Where a discounted row stands in its file: its place from 0, its line if it has one, and under MPI the rank whose file that is.</summary>
internal sealed record Outlier(int Row, long? Line, int? Rank)
{
    /// <summary>Those of every rank, all of which must call it.</summary>
    public static Outlier[] Of(FitResult fit, Regression regression)
    {
        Outlier[] own =
        [
            .. fit.Outliers.Select(row => new Outlier(
                regression.Data.SourceRow(row),
                regression.Data.SourceLine(row),
                regression.Cluster?.Reducer.Rank
            )),
        ];
        return regression.Cluster is { } cluster ? [.. cluster.Gather(own).SelectMany(some => some)] : own;
    }

    public override string ToString() => $"{Line ?? Row + 1}{(Rank is null ? "" : $" (rank {Rank})")}";
}
