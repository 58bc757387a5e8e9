namespace L1Native.IO;

/// <summary>
/// Collects a formula's variables, and makes the matrix of its terms. That stores only the variables if there are
/// products, and is otherwise dense or sparse as any table's is.
/// </summary>
internal sealed class FormulaMatrix(int rows)
{
    private readonly List<Part> parts = [];

    public void AddNumbers(double[][] features, double[] centres) =>
        parts.Add(new Part(features.Length, features, centres, Levels: null));

    public void AddLevels(int[] levels, int count) => parts.Add(new Part(count, Numbers: [], Centres: [], levels));

    /// <summary>Holds the place of a variable that has no effect on a prediction.</summary>
    public void AddUnused(Basis basis, double[] zeros)
    {
        if (basis is LevelBasis)
            AddLevels(Marker(marked: []), basis.Width);
        else
            AddNumbers([.. Enumerable.Repeat(zeros, basis.Width)], centres: []);
    }

    /// <summary>The terms, and then a column for each marker of gaps.</summary>
    public MatrixOperator Build(int[][] terms, int[][] markers)
    {
        terms = [.. terms, .. markers.Select((_, marker) => new[] { parts.Count + marker })];
        foreach (int[] marked in markers)
            AddLevels(Marker(marked), count: 1);

        bool hasProducts = terms.Any(term => term.Length > 1);
        long entriesPerRow = parts.Sum(part => part.Levels is null ? part.Width : 1L);
        if (!hasProducts && !TableData.IsMostlyZeros(parts.Sum(part => (long)part.Width), entriesPerRow))
            return BuildDense(terms);

        InteractionFactor[] factors = [.. parts.Select(FactorOf)];
        var matrix = new InteractionOperator(
            terms.Select(term => Array.ConvertAll(term, variable => factors[variable]))
        );
        return hasProducts || matrix.StoredEntries > Limits.BlockEntries ? matrix : SparseOperator.CopyOf(matrix);
    }

    private static InteractionFactor FactorOf(Part part) =>
        part.Levels is null
            ? InteractionFactor.OfNumbers([.. part.Numbers], part.Centres)
            : InteractionFactor.OfCategory(part.Levels, part.Width);

    private int[] Marker(int[] marked)
    {
        int[] levels = [.. Enumerable.Repeat(LevelBasis.NoLevel, rows)];
        foreach (int row in marked)
            levels[row] = 0;
        return levels;
    }

    private DenseOperator BuildDense(int[][] terms)
    {
        int width = parts.Sum(part => part.Width);
        Limits.RequireMemory((double)sizeof(double) * rows * width);
        var columns = new List<ReadOnlyMemory<double>>();
        foreach (Part part in terms.Select(term => parts[term[0]]))
        {
            for (int k = 0; k < part.Width; k++)
                columns.Add(
                    part.Levels is null ? part.Numbers[k] : Array.ConvertAll(part.Levels, level => level == k ? 1.0 : 0)
                );
        }

        return DenseOperator.FromBlocks(columns, rows, width, StorageOrder.ColumnMajor);
    }

    /// <summary>A variable's features: columns of numbers with their centres, or else each row's level.</summary>
    private sealed record Part(int Width, double[][] Numbers, double[] Centres, int[]? Levels);
}
