namespace L1Native;

/// <summary>A D A' of a stored matrix, as the Gram matrix of its transpose.</summary>
internal sealed class StoredRowGram(MatrixOperator matrix) : IRowGram
{
    private readonly ColumnTerm[] rows = OperatorView.PlainTerms(matrix.Rows);

    public void RowGram(ReadOnlySpan<double> diagonal, Span<double> gram)
    {
        int order = rows.Length;
        matrix.Store.Gram(byColumn: !matrix.ByColumn, rows, from: 0, diagonal, gram, stride: order);
        Symmetric.Mirror(gram, stride: order, from: 0, order);
    }
}
