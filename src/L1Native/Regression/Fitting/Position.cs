namespace L1Native;

/// <summary>
/// Where a <see cref="Fitter"/> stands: the entries of its point that are not 0, in the solver's units.
/// </summary>
internal sealed record Position(int[] Indices, double[] Values)
{
    public static Position Of(ReadOnlySpan<double> point)
    {
        var indices = new List<int>();
        var values = new List<double>();
        for (int j = 0; j < point.Length; j++)
        {
            if (point[j] == 0)
                continue;
            indices.Add(j);
            values.Add(point[j]);
        }

        return new Position([.. indices], [.. values]);
    }
}
