using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Some columns of an operator, with products and Gram entries that are counted and summed over all ranks.</summary>
internal class ColumnSubset
{
    /// <summary>The largest order of a Gram matrix, which with its factor then takes under 400 MB.</summary>
    public const int GramLimit = 4096;

    private readonly OperatorView? view;
    private readonly Ranks ranks;
    private readonly WorkCounter work;

    public ColumnSubset(ILinearOperator a, Ranks ranks, WorkCounter work, int capacity)
    {
        (view, this.ranks, this.work) = (a as OperatorView, ranks, work);
        Selection = new ColumnSelection(view?.Source ?? a, capacity);
    }

    public ColumnSelection Selection { get; }

    public int Count => Selection.Count;

    /// <summary>The stored matrix beneath an operator, if there is one.</summary>
    public static MatrixOperator? MatrixOf(ILinearOperator a) => ((a as OperatorView)?.Source ?? a) as MatrixOperator;

    [MethodImpl(Simd.Hot)]
    public void Select(ReadOnlySpan<int> columns)
    {
        Selection.Clear();
        foreach (int column in columns)
            Selection.Append([TermOf(column)]);
    }

    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        work.CountProduct(whole: !Selection.ByColumn);
        Selection.Apply(x[..Count], result);
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        work.CountProduct(whole: !Selection.ByColumn);
        Selection.ApplyAdjoint(y, result);
        ranks.Sum(result[..Count]);
    }

    /// <summary>Fills the rows and columns of the weighted Gram matrix from <paramref name="from"/> on. Needs a stored matrix.</summary>
    public void Gram(int from, ReadOnlySpan<double> weights, Span<double> gram, int stride)
    {
        if (from == Count)
            return;
        if (!Selection.ByColumn)
            work.Passes++;
        Selection.Store!.Gram(Selection.ByColumn, Selection.Terms, from, weights, gram, stride);
        if (ranks.AreMany)
            SumTriangle(from, gram, stride);
        Symmetric.Mirror(gram, stride, from, Count);
    }

    [MethodImpl(Simd.Inline)]
    protected ColumnTerm TermOf(int column) => view is null ? new(column, 0, 1) : view.Terms[column];

    private void SumTriangle(int from, Span<double> gram, int stride)
    {
        using var packed = new Scratch((Count - from) * (Count + from + 1) / 2);
        for (int i = from, at = 0; i < Count; at += ++i)
            gram.Slice(i * stride, i + 1).CopyTo(packed.Span[at..]);
        ranks.Sum(packed.Span);
        for (int i = from, at = 0; i < Count; at += ++i)
            packed.Span.Slice(at, i + 1).CopyTo(gram[(i * stride)..]);
    }
}
