namespace L1Native;

/// <summary>Joins any operators, your own included, as matrices are joined on paper.</summary>
public static class OperatorAlgebra
{
    /// <summary>The transpose A'.</summary>
    public static ILinearOperator Adjoint(this ILinearOperator a)
    {
        ArgumentNullException.ThrowIfNull(a);
        if (a is not ComposedOperator composed)
            return new ComposedOperator(Composition.Adjoint, [a]);

        // Passing it down to the parts shows which of them have orthonormal rows.
        IEnumerable<ILinearOperator> adjoints = composed.Parts.Select(Adjoint);
        return composed.Kind switch
        {
            Composition.Adjoint => composed.Parts[0],
            Composition.Product => new ComposedOperator(Composition.Product, [.. adjoints.Reverse()]),
            Composition.Beside => new ComposedOperator(Composition.Above, [.. adjoints]),
            _ => new ComposedOperator(Composition.Beside, [.. adjoints]),
        };
    }

    /// <summary>The product A B, in which B acts first.</summary>
    /// <exception cref="ArgumentException">A has not as many columns as B has rows.</exception>
    public static ILinearOperator Times(this ILinearOperator a, ILinearOperator b) => Join(Composition.Product, a, b);

    /// <summary>The blocks [A B], whose x is that of A followed by that of B.</summary>
    /// <exception cref="ArgumentException">They differ in their number of rows.</exception>
    public static ILinearOperator Beside(this ILinearOperator a, ILinearOperator b) => Join(Composition.Beside, a, b);

    /// <summary>The rows of A, followed by those of B.</summary>
    /// <exception cref="ArgumentException">They differ in their number of columns.</exception>
    public static ILinearOperator Above(this ILinearOperator a, ILinearOperator b) => Join(Composition.Above, a, b);

    private static ComposedOperator Join(Composition kind, ILinearOperator a, ILinearOperator b)
    {
        ArgumentNullException.ThrowIfNull(a);
        ArgumentNullException.ThrowIfNull(b);
        (bool fit, string rule) = kind switch
        {
            Composition.Product => (a.Columns == b.Rows, "A factor must have as many columns as the next has rows"),
            Composition.Beside => (a.Rows == b.Rows, "Blocks in a row must have equally many rows"),
            _ => (a.Columns == b.Columns, "Blocks in a column must have equally many columns"),
        };
        Require.That(fit, $"{rule}, but {a.Rows} x {a.Columns} is followed by {b.Rows} x {b.Columns}.");
        return new ComposedOperator(kind, [.. PartsOf(a, kind), .. PartsOf(b, kind)]);
    }

    /// <summary>A chain of one kind stays flat, however long it grows.</summary>
    private static IReadOnlyList<ILinearOperator> PartsOf(ILinearOperator a, Composition kind) =>
        a is ComposedOperator composed && composed.Kind == kind ? composed.Parts : [a];
}
