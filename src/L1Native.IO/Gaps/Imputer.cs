using System.Numerics;

namespace L1Native.IO;

/// <summary>Fills the gaps of a matrix in place, just before its builder finishes it.</summary>
/// <remarks>
/// In training it learns the means first. They come from the features and weights alone, so no fold of a
/// cross-validation learns anything of the targets that it holds out.
/// </remarks>
/// <param name="context">The read.</param>
/// <param name="schema">It has an imputation in a prediction, and is given one in training.</param>
/// <param name="weights">The weight of each kept row, or null.</param>
/// <param name="peers">The other shards, if there are any.</param>
internal sealed class Imputer(ReadContext context, DataSchema schema, ReadOnlyMemory<double>? weights, Peers peers)
{
    /// <summary>Returns, for each marker that the matrix must end with, the rows in which it is 1.</summary>
    public int[][] Complete<T>(int rows, Func<int, StoredColumn<T>> columnAt)
        where T : unmanaged, INumberBase<T>
    {
        schema.Imputation ??= Learn(rows, columnAt);
        (double[] means, int[] marked) = schema.Imputation;

        var gapRows = new Dictionary<int, int[]>();
        for (int feature = 0; feature < means.Length; feature++)
        {
            context.ThrowIfCancelled();
            int[] filled = Fill(columnAt(feature), T.CreateTruncating(means[feature]));
            if (filled.Length > 0)
                gapRows[feature] = filled;
        }

        NoteFilled(gapRows);
        return Array.ConvertAll(marked, feature => gapRows.GetValueOrDefault(feature, []));
    }

    private static int[] Fill<T>(StoredColumn<T> column, T mean)
        where T : unmanaged, INumberBase<T>
    {
        List<int>? rows = null;
        Span<T> values = column.Values.Span;
        for (int entry = 0; entry < values.Length; entry++)
        {
            if (!T.IsNaN(values[entry]))
                continue;

            values[entry] = mean;
            rows ??= [];
            rows.Add(column.RowOf(entry));
        }

        return rows is null ? [] : [.. rows];
    }

    private Imputation Learn<T>(int rows, Func<int, StoredColumn<T>> columnAt)
        where T : unmanaged, INumberBase<T>
    {
        double[] rowWeights = weights?.ToArray() ?? [.. Enumerable.Repeat(1.0, rows)];
        double totalWeight = rowWeights.Sum();
        ColumnTally TallyOf(int feature)
        {
            context.ThrowIfCancelled();
            return ColumnTally.Of(columnAt(feature), rowWeights, totalWeight);
        }

        // The tallies are stored only if they must be pooled, because sparse data can have millions of columns.
        double[] means = new double[schema.PlainFeatureCount];
        ColumnTally[]? pooled = peers.AreMany
            ? peers.Pool([.. Enumerable.Range(0, means.Length).Select(TallyOf)])
            : null;
        var marked = new List<int>();
        for (int feature = 0; feature < means.Length; feature++)
        {
            ColumnTally tally = pooled?[feature] ?? TallyOf(feature);
            means[feature] = tally.Mean;
            if (tally.Gaps > 0)
                marked.Add(feature);
        }

        return new Imputation(means, [.. marked]);
    }

    private void NoteFilled(Dictionary<int, int[]> gapRows)
    {
        int[] features = [.. gapRows.Keys.Where(feature => context.Needs(feature)).Order()];
        if (features.Length == 0)
            return;

        string values = Wording.Count(features.Sum(feature => (long)gapRows[feature].Length), "missing number");
        string names = Wording.List(Array.ConvertAll(features, schema.PlainNameOf));
        context.Note($"Filled in {values} with the training mean, in {names}.");
    }
}
