namespace L1Native;

/// <summary>
/// Predictions from only the columns whose coefficients are not 0. Fast products may multiply the others by 0, which
/// turns a gap in one of them into NaN, or may not, as the layout has it. These slower sums mend such results.
/// </summary>
internal static class UsedColumns
{
    /// <summary>Recomputes each NaN in a product. An operator that is not stored keeps its own results.</summary>
    public static void Mend(ILinearOperator rows, ReadOnlySpan<double> coefficients, Span<double> product)
    {
        if (ColumnSubset.MatrixOf(rows) is not MatrixOperator matrix)
            return;

        ReadOnlySpan<ColumnTerm> terms = rows is OperatorView view ? view.Terms : OperatorView.PlainTerms(rows.Columns);
        int[] used = new int[coefficients.Length];
        int count = Vectors.ListNonzeros(coefficients, used);

        using MemoryLease lease = matrix.Store.Lease();
        for (int row = 0; row < product.Length; row++)
        {
            if (!double.IsNaN(product[row]))
                continue;

            product[row] = 0;
            foreach (int j in used.AsSpan(0, count))
            {
                double entry = terms[j].IsStored ? matrix.EntryAt(row, terms[j].Source) : 0;
                product[row] += (entry - terms[j].Centre) * terms[j].Scale * coefficients[j];
            }
        }
    }
}
