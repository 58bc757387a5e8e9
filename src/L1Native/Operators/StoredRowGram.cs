namespace L1Native;

/// <summary>A D A' of a stored matrix, as the Gram matrix of its transpose.</summary>
internal sealed class StoredRowGram(MatrixOperator matrix) : IRowGram
{
    private readonly ColumnTerm[] rows = OperatorView.PlainTerms(matrix.Rows);

    public void RowGram(ReadOnlySpan<double> diagonal, Span<double> gram)
    {
        int m = rows.Length;
        matrix.Store.Gram(!matrix.ByColumn, rows, 0, diagonal, gram, m);
        Symmetric.Mirror(gram, m, 0, m);
    }
}
