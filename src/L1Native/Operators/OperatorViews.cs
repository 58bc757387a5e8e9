namespace L1Native;

/// <summary>
/// Views of an operator. None copies or densifies it, and views of a stored matrix solve as fast as the matrix.
/// </summary>
public static class OperatorViews
{
    /// <summary>Subtracts a constant from each column.</summary>
    public static ILinearOperator Centered(this ILinearOperator source, ReadOnlySpan<double> centers)
    {
        (ILinearOperator root, ColumnTerm[] terms) = Open(source);
        Require.Length(centers.Length, terms.Length, "The list of centres");
        Require.Finite(centers, "Centres");

        for (int j = 0; j < terms.Length; j++)
            terms[j] = Subtract(terms[j], centers[j]);
        return new OperatorView(root, terms);
    }

    /// <summary>Multiplies each column by a factor.</summary>
    public static ILinearOperator Scaled(this ILinearOperator source, ReadOnlySpan<double> factors)
    {
        (ILinearOperator root, ColumnTerm[] terms) = Open(source);
        Require.Length(factors.Length, terms.Length, "The list of factors");
        Require.Finite(factors, "Factors");

        for (int j = 0; j < terms.Length; j++)
            terms[j] = terms[j] with { Scale = terms[j].Scale * factors[j] };
        return new OperatorView(root, terms);
    }

    /// <summary>Adds a last column of ones. Give it a penalty factor of 0.</summary>
    public static ILinearOperator WithIntercept(this ILinearOperator source)
    {
        (ILinearOperator root, ColumnTerm[] terms) = Open(source);
        return new OperatorView(root, [.. terms, ColumnTerm.Ones]);
    }

    /// <summary>Keeps the given distinct columns, in the order given.</summary>
    public static ILinearOperator Restricted(this ILinearOperator source, ReadOnlySpan<int> columns)
    {
        (ILinearOperator root, ColumnTerm[] terms) = Open(source);
        Require.Distinct(columns, terms.Length, "column");

        var kept = new ColumnTerm[columns.Length];
        for (int k = 0; k < kept.Length; k++)
            kept[k] = terms[columns[k]];
        return new OperatorView(root, kept);
    }

    private static ColumnTerm Subtract(ColumnTerm term, double constant)
    {
        // No centre can move a column that is scaled to zero, so it becomes a multiple of the ones.
        if (term.Scale == 0)
            return ColumnTerm.Ones with { Scale = -constant };
        return term with { Centre = term.Centre + constant / term.Scale };
    }

    /// <summary>A view of a view is one view of the operator beneath both.</summary>
    private static (ILinearOperator Root, ColumnTerm[] Terms) Open(ILinearOperator source)
    {
        ArgumentNullException.ThrowIfNull(source);
        return source is OperatorView view
            ? (view.Source, view.Terms.ToArray())
            : (source, OperatorView.PlainTerms(source.Columns));
    }
}
