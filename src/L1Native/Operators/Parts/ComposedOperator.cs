namespace L1Native;

/// <summary>How a <see cref="ComposedOperator"/> joins its parts.</summary>
public enum Composition
{
    /// <summary>The transpose of its one part.</summary>
    Adjoint,

    /// <summary>The product in the order written, so that the last part acts first.</summary>
    Product,

    /// <summary>Blocks in a row, [A B], each of which takes its own share of x.</summary>
    Beside,

    /// <summary>Blocks in a column, each of which gives its own share of the rows.</summary>
    Above,
}

/// <summary>
/// An operator made of others, by the methods of <see cref="OperatorAlgebra"/>. It copies nothing, and works out its
/// norm bound and orthonormality from theirs.
/// </summary>
public sealed class ComposedOperator : ILinearOperator
{
    /// <summary>Each level holds working memory during a product, and a thread has only so many such rentals.</summary>
    private const int MaxDepth = 12;

    private readonly ILinearOperator[] parts;
    private readonly int depth;

    /// <summary>The longest vector that passes between two factors.</summary>
    private readonly int longestLink;

    internal ComposedOperator(Composition kind, ILinearOperator[] parts)
    {
        Kind = kind;
        this.parts = parts;
        depth = 1 + parts.Max(part => (part as ComposedOperator)?.depth ?? 0);
        Require.That(depth <= MaxDepth, $"Operators can be nested only {MaxDepth} deep.");

        (Rows, Columns) = kind switch
        {
            Composition.Adjoint => (parts[0].Columns, parts[0].Rows),
            Composition.Product => (parts[0].Rows, parts[^1].Columns),
            Composition.Beside => (parts[0].Rows, Total(part => part.Columns, "columns")),
            _ => (Total(part => part.Rows, "rows"), parts[0].Columns),
        };
        longestLink = parts.Skip(1).Select(part => part.Rows).DefaultIfEmpty().Max();
        NormBound = BoundNorm();

        // The transpose has orthonormal rows too only if the matrix is square.
        bool keepsOrthonormality = kind == Composition.Product || (kind == Composition.Adjoint && Rows == Columns);
        HasOrthonormalRows = keepsOrthonormality && parts.All(part => part.HasOrthonormalRows);
    }

    /// <summary>How the parts are joined.</summary>
    public Composition Kind { get; }

    /// <summary>The parts, in simplified form: only an operator that has no parts stands under an adjoint.</summary>
    public IReadOnlyList<ILinearOperator> Parts => parts.AsReadOnly();

    /// <inheritdoc/>
    public int Rows { get; }

    /// <inheritdoc/>
    public int Columns { get; }

    /// <inheritdoc/>
    public double? NormBound { get; }

    /// <inheritdoc/>
    public bool HasOrthonormalRows { get; }

    bool ILinearOperator.IsThreadSafe => Array.TrueForAll(parts, part => part.IsThreadSafe);

    /// <inheritdoc/>
    public void Apply(ReadOnlySpan<double> x, Span<double> result) =>
        Multiply(Require.Product(this, x, result), result, transposes: false);

    /// <inheritdoc/>
    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result) =>
        Multiply(Require.AdjointProduct(this, y, result), result, transposes: true);

    private static void MultiplyBy(ILinearOperator part, ReadOnlySpan<double> x, Span<double> result, bool transposes)
    {
        if (transposes)
            part.ApplyAdjoint(x, result);
        else
            part.Apply(x, result);
    }

    private int Total(Func<ILinearOperator, long> size, string name)
    {
        long total = parts.Sum(size);
        Require.That(total <= AlignedBuffer.MaxLength, $"The blocks have {total} {name}, which no vector can hold.");
        return (int)total;
    }

    private double? BoundNorm()
    {
        double[] bounds = Array.ConvertAll(parts, part => part.HasOrthonormalRows ? 1 : part.NormBound ?? double.NaN);
        double bound = Kind == Composition.Product ? bounds.Aggregate((a, b) => a * b) : Vectors.Norm(bounds);
        return double.IsNormal(bound) ? bound : null;
    }

    private void Multiply(ReadOnlySpan<double> x, Span<double> result, bool transposes)
    {
        if (Kind == Composition.Adjoint)
            MultiplyBy(parts[0], x, result, !transposes);
        else if (Kind == Composition.Product)
            MultiplyInTurn(x, result, transposes);
        else if (Kind == (transposes ? Composition.Above : Composition.Beside))
            AddBlocks(x, result, transposes);
        else
            StackBlocks(x, result, transposes);
    }

    private void MultiplyInTurn(ReadOnlySpan<double> x, Span<double> result, bool transposes)
    {
        using var even = new Scratch(longestLink);
        using var odd = new Scratch(parts.Length > 2 ? longestLink : 0);
        scoped ReadOnlySpan<double> input = x;
        for (int turn = 0; turn < parts.Length; turn++)
        {
            ILinearOperator factor = parts[transposes ? turn : parts.Length - 1 - turn];
            Span<double> link = turn % 2 == 0 ? even.Span : odd.Span;
            Span<double> output =
                turn == parts.Length - 1 ? result : link[..(transposes ? factor.Columns : factor.Rows)];
            MultiplyBy(factor, input, output, transposes);
            input = output;
        }
    }

    /// <summary>Each block takes its own share of the input, and their outputs add up.</summary>
    private void AddBlocks(ReadOnlySpan<double> x, Span<double> result, bool transposes)
    {
        using var term = new Scratch(result.Length);
        for (int k = 0; k < parts.Length; k++)
        {
            int length = transposes ? parts[k].Rows : parts[k].Columns;
            MultiplyBy(parts[k], x[..length], k == 0 ? result : term.Span, transposes);
            if (k > 0)
                Vectors.AddScaled(1, term.Span, result);
            x = x[length..];
        }
    }

    /// <summary>Each block takes the whole input, and fills its own share of the output.</summary>
    private void StackBlocks(ReadOnlySpan<double> x, Span<double> result, bool transposes)
    {
        foreach (ILinearOperator block in parts)
        {
            int length = transposes ? block.Columns : block.Rows;
            MultiplyBy(block, x, result[..length], transposes);
            result = result[length..];
        }
    }
}
