namespace L1Native;

/// <summary>
/// A wide matrix after Gauss-Jordan elimination. Each row has a basic column, which is 1 there and 0 elsewhere, so any
/// other column's entries say how the basic ones add up to it.
/// </summary>
internal sealed class Tableau
{
    private const int NoColumn = -1;

    private readonly double[][] rows;

    /// <summary>Each row's basic column. A row that depends on the others has none.</summary>
    private readonly int[] basis;

    /// <summary>
    /// Reduces the rows in place. Each pivot is its row's largest entry, if that passes a share of its first size.
    /// </summary>
    public Tableau(double[][] rows, double leastPivotShare)
    {
        this.rows = rows;
        basis = new int[rows.Length];
        double[] sizes = Array.ConvertAll(rows, row => Vectors.MaxAbs(row));
        for (int i = 0; i < rows.Length; i++)
        {
            double largest = Vectors.MaxAbs(rows[i]);
            basis[i] = NoColumn;
            if (largest > leastPivotShare * sizes[i])
                Pivot(i, rows[i].AsSpan().IndexOfAny(largest, -largest));
        }
    }

    public int[] ListDependentColumns() => [.. Enumerable.Range(0, rows[0].Length).Except(basis)];

    /// <summary>The combination of a dependent column and the basic ones that adds up to 0.</summary>
    public void WriteNullVector(int column, Span<double> vector)
    {
        vector.Clear();
        vector[column] = 1;
        for (int i = 0; i < rows.Length; i++)
        {
            if (basis[i] != NoColumn)
                vector[basis[i]] = -rows[i][column];
        }
    }

    /// <summary>If the leaving column is basic, the entering one takes its place.</summary>
    public void Exchange(int leaving, int entering)
    {
        int row = Array.IndexOf(basis, leaving);
        if (row >= 0)
            Pivot(row, entering);
    }

    private void Pivot(int row, int column)
    {
        basis[row] = column;
        Vectors.Scale(1 / rows[row][column], rows[row], rows[row]);
        for (int i = 0; i < rows.Length; i++)
        {
            if (i == row)
                continue;

            Vectors.AddScaled(-rows[i][column], rows[row], rows[i]);
            rows[i][column] = 0;
        }

        Interruption.CountEntries((long)rows.Length * rows[row].Length);
    }
}
