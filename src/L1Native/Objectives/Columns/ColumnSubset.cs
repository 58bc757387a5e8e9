using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Some columns of an operator, with products and Gram entries that are counted, and cover all rows. They are read
/// from a cache if it holds them all.
/// </summary>
internal class ColumnSubset
{
    /// <summary>The largest order of a Gram matrix, which with its factor then takes under 400 MB.</summary>
    public const int GramLimit = 4096;

    private readonly OperatorView? view;

    public ColumnSubset(ILinearOperator a, RowSpace rows, WorkCounter work, int capacity, ColumnCache? cache = null)
    {
        Cache = cache;
        view = a as OperatorView;
        Rows = rows;
        Work = work;
        Selection = new ColumnSelection(view?.Source ?? a, capacity);
    }

    public ColumnSelection Selection { get; }

    public virtual int Count => Selection.Count;

    public bool HasCopies => Cache?.Store is not null;

    /// <summary>Whether a <see cref="RoundedGram"/> can be had.</summary>
    public bool CanRound => Selection is { ByColumn: true, Store.IsSparse: false };

    public RowSpace Rows { get; }

    protected ColumnCache? Cache { get; }

    protected WorkCounter Work { get; }

    private bool ReadsWholeOperator => !Selection.ByColumn && Selection.ReadsSource;

    /// <summary>The stored matrix beneath an operator, if there is one.</summary>
    public static MatrixOperator? MatrixOf(ILinearOperator a) => ((a as OperatorView)?.Source ?? a) as MatrixOperator;

    /// <summary>Whether some of the columns could be read only by a pass over the rows, for want of a copy.</summary>
    public bool LacksCopies(ReadOnlySpan<int> columns) => Cache is { Matrix.ByColumn: false } && !AreCopied(columns);

    [MethodImpl(Simd.Hot)]
    public virtual void Select(ReadOnlySpan<int> columns)
    {
        ColumnCache? copies = HasCopies && AreCopied(columns) ? Cache : null;
        if (Cache is null)
            Selection.Clear();
        else
            Selection.Reset(copies?.Store ?? Cache.Matrix.Store, byColumn: copies is not null || Cache.Matrix.ByColumn);

        foreach (int column in columns)
        {
            ColumnTerm term = TermOf(column);
            Selection.Append([copies?.Redirect(term) ?? term]);
        }
    }

    public virtual void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        CountProduct();
        Selection.Apply(x[..Count], result);
    }

    public virtual void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        CountProduct();
        Selection.ApplyAdjoint(y, result);
        Rows.Total(result[..Count]);
    }

    /// <summary>
    /// Fills the rows and columns of the weighted Gram matrix from <paramref name="from"/> on. It needs a stored
    /// matrix. One that may be rounded needs weights that are not negative.
    /// </summary>
    public void Gram(int from, ReadOnlySpan<double> weights, Span<double> gram, int stride, bool mayRound = false)
    {
        if (from == Count)
            return;

        if (ReadsWholeOperator)
            Work.Passes++;
        if (mayRound && CanRound)
            RoundedGram.Fill(Selection.Store!, Selection.Terms, from, weights, gram, stride);
        else
            Selection.Store!.Gram(Selection.ByColumn, Selection.Terms, from, weights, gram, stride);
        if (!Rows.SumsAreLocal)
            TotalTriangle(from, gram, stride);
        Symmetric.Mirror(gram, stride, from, Count);
    }

    [MethodImpl(Simd.Inline)]
    protected ColumnTerm TermOf(int column) => view is null ? new(column, 0, 1) : view.Terms[column];

    [MethodImpl(Simd.Hot)]
    private bool AreCopied(ReadOnlySpan<int> columns)
    {
        foreach (int column in columns)
        {
            if (!Cache!.Holds(TermOf(column)))
                return false;
        }
        return true;
    }

    private void CountProduct()
    {
        if (ReadsWholeOperator)
            Work.CountPass();
        else
            Work.OperatorProducts++;
    }

    /// <summary>
    /// Completes the sums in the lower triangle's new rows, packed so that they travel in one message.
    /// </summary>
    private void TotalTriangle(int from, Span<double> gram, int stride)
    {
        int PackedStart(int row) => (row - from) * (row + from + 1) / 2;

        using var packed = new Scratch(PackedStart(Count));
        for (int row = from; row < Count; row++)
            gram.Slice(row * stride, row + 1).CopyTo(packed.Span[PackedStart(row)..]);

        Rows.Total(packed.Span);

        for (int row = from; row < Count; row++)
            packed.Span.Slice(PackedStart(row), row + 1).CopyTo(gram[(row * stride)..]);
    }
}
