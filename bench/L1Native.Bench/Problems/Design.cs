namespace L1Native.Bench;

/// <summary>A recipe for a random matrix of features.</summary>
public sealed record Design(int Rows, int Columns, Func<Synthetic, MatrixOperator> Draw)
{
    public static Design Dense(int rows, int columns, double correlation = 0.5) =>
        new(rows, columns, random => random.Dense(rows, columns, correlation));

    public static Design Sparse(int rows, int columns, int perColumn) =>
        new(rows, columns, random => random.Sparse(rows, columns, perColumn));

    public static Design Text(int rows, int columns, int wordsPerRow) =>
        new(rows, columns, random => random.Text(rows, columns, wordsPerRow));

    public static Design Genotypes(int rows, int columns) =>
        new(rows, columns, random => random.Genotypes(rows, columns));

    public static Design Categories(int rows, int[] levels) =>
        new(rows, levels.Sum(), random => random.Categories(rows, levels));

    /// <summary>Each category's levels, and those of every pair of categories.</summary>
    public static Design CrossedCategories(int rows, int[] levels) =>
        new(rows, SyntheticFeatures.CountCrossed(levels), random => random.CrossedCategories(rows, levels));

    public static Design LetterRuns(int rows, int columns, int wordsPerRow) =>
        new(rows, columns, random => random.LetterRuns(rows, columns, wordsPerRow));

    public static Design Of(MatrixOperator matrix) => new(matrix.Rows, matrix.Columns, _ => matrix);

    public override string ToString() => $"{Rows:N0} x {Columns:N0}";
}
