namespace L1Native.Cli;

/// <summary>Lines results up with the rows of the file that they came from.</summary>
internal static class SourceRows
{
    /// <summary>Takes so many values for each row that was kept. A dropped row gets NaN.</summary>
    public static double[] Spread(ReadOnlySpan<double> kept, DataSet data, int width = 1)
    {
        // Rows that are empty in every file have places, but do not count as dropped.
        int rows = data.Features.Rows;
        int places = Math.Max(rows + data.DroppedRows, rows == 0 ? 0 : data.SourceRow(rows - 1) + 1);
        double[] all = new double[places * width];
        all.AsSpan().Fill(double.NaN);
        for (int row = 0; row < rows; row++)
            kept.Slice(row * width, width).CopyTo(all.AsSpan(data.SourceRow(row) * width));
        return all;
    }
}
