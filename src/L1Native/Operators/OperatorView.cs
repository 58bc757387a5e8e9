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

    [MethodImpl(Simd.Hot)]
    public static ColumnTerm[] PlainTerms(int columns)
    {
        var terms = new ColumnTerm[columns];
        for (int j = 0; j < columns; j++)
            terms[j] = new(j, 0, 1);
        return terms;
    }

    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        Require.ProductSizes(this, x.Length, result.Length);
        selection.Apply(x, result);
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        Require.ProductSizes(this, result.Length, y.Length);
        selection.ApplyAdjoint(y, result);
    }
}
