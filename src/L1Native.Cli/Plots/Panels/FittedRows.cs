namespace L1Native.Cli;

/// <summary>The rows that took part in a fit, which are those with some weight, or some of those.</summary>
internal sealed class FittedRows(DataSet data, Predicate<int>? isShown = null)
{
    /// <summary>More points would only darken a cloud or a curve, and swell an SVG.</summary>
    public const int MostPoints = 4000;

    public int[] All { get; } =
    [
        .. Enumerable
            .Range(0, data.Features.Rows)
            .Where(row => data.Weights?.Span[row] != 0 && isShown?.Invoke(row) != false),
    ];

    /// <summary>Evenly spaced items, from the first to the last.</summary>
    public static T[] Thin<T>(IReadOnlyList<T> items) =>
        items.Count <= MostPoints
            ? [.. items]
            :
            [
                .. Enumerable
                    .Range(0, MostPoints)
                    .Select(k => items[(int)((long)k * (items.Count - 1) / (MostPoints - 1))]),
            ];

    public double WeightOf(int row) => data.Weights?.Span[row] ?? 1;

    public double TargetOf(int row) => data.Target.Span[row];

    /// <summary>The rows in order of a value, cut into parts of about equal size.</summary>
    public int[][] Quantiles(Func<int, double> value, int parts) =>
        [.. All.OrderBy(value).Chunk((All.Length + parts - 1) / parts)];

    public double Mean(int[] rows, Func<int, double> value) =>
        rows.Sum(row => WeightOf(row) * value(row)) / rows.Sum(WeightOf);
}
