namespace L1Native.Cli;

/// <summary>Where a discounted row stands in its file.</summary>
/// <param name="Row">Its place, from 0.</param>
/// <param name="Line">Its line, if the file has lines.</param>
/// <param name="Rank">Under MPI, the rank whose file that is.</param>
internal sealed record Outlier(int Row, long? Line, int? Rank)
{
    /// <summary>Those of every rank, all of which must call it.</summary>
    public static Outlier[] Of(FitResult fit, Regression regression)
    {
        DataSet data = regression.Data;
        Cluster? cluster = regression.Cluster;
        int? rank = cluster?.Reducer.Rank;

        Outlier[] own = [.. fit.Outliers.Select(row => new Outlier(data.SourceRow(row), data.SourceLine(row), rank))];
        if (cluster is null)
            return own;
        return [.. cluster.Gather(own).SelectMany(ofOneRank => ofOneRank)];
    }

    public override string ToString()
    {
        long place = Line ?? Row + 1;
        return Rank is null ? $"{place}" : $"{place} (rank {Rank})";
    }
}
