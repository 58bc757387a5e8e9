namespace L1Native.Cli;

/// <summary>Lines results up with the rows of the file that they came from.</summary>
internal static class SourceRows
{
    /// <summary>Takes so many values for each row that was kept. A dropped row gets NaN.</summary>
    public static double[] Spread(ReadOnlySpan<double> kept, DataSet data, int width = 1)
    {
        double[] all = new double[kept.Length + data.DroppedRows * width];
        all.AsSpan().Fill(double.NaN);
        for (int row = 0; row < data.Features.Rows; row++)
            kept.Slice(row * width, width).CopyTo(all.AsSpan(data.SourceRow(row) * width));
        return all;
    }
}
