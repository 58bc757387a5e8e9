namespace L1Native.Cli;

/// <summary>Lines results up with the rows of the file that they came from.</summary>
internal static class SourceRows
{
    /// <summary>Takes a value for each row that was kept. A dropped row gets NaN.</summary>
    public static double[] Spread(ReadOnlySpan<double> kept, DataSet data)
    {
        double[] all = new double[kept.Length + data.DroppedRows];
        all.AsSpan().Fill(double.NaN);
        for (int row = 0; row < kept.Length; row++)
            all[data.SourceRow(row)] = kept[row];
        return all;
    }
}
