using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Chosen columns of an operator, each centred and scaled as it is used.</summary>
internal sealed class OperatorView : ILinearOperator
{
    private readonly ColumnSelection selection;

    public OperatorView(ILinearOperator source, ColumnTerm[] terms)
    {
        Source = source;
        selection = new ColumnSelection(source, terms.Length);
        selection.Append(terms);
    }

    public ILinearOperator Source { get; }

    public ReadOnlySpan<ColumnTerm> Terms => selection.Terms;

    public int Rows => Source.Rows;

    public int Columns => selection.Count;

    public bool IsThreadSafe => Source.IsThreadSafe;

    /// <summary>The terms that leave every column as it is.</summary>
    [MethodImpl(Simd.Hot)]
    public static ColumnTerm[] PlainTerms(int columns)
    {
        var terms = new ColumnTerm[columns];
        for (int j = 0; j < columns; j++)
            terms[j] = new(Source: j, Centre: 0, Scale: 1);
        return terms;
    }

    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        x = Require.Product(this, x, result);
        using MemoryLease lease = (Source as MatrixOperator)?.LeaseFor(result) ?? default;
        selection.Apply(x, result);
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        y = Require.AdjointProduct(this, y, result);
        using MemoryLease lease = (Source as MatrixOperator)?.LeaseFor(result) ?? default;
        selection.ApplyAdjoint(y, result);
    }
}
