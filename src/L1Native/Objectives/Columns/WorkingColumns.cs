using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// The columns in a working set, in the order they joined. Those of a matrix stored by rows are copied once, so that
/// work on them never reads the rest, and so are sparse products.
/// </summary>
internal sealed class WorkingColumns : ColumnSubset
{
    private const int FirstCapacity = 64;

    private readonly MatrixOperator matrix;
    private readonly bool[] members;
    private readonly List<int> indices = [];

    public WorkingColumns(ILinearOperator a, RowSpace rows, WorkCounter work, ColumnCache? cache = null)
        : base(a, rows, work, Math.Min(a.Columns, FirstCapacity), cache ?? ColumnCache.For(a, work))
    {
        matrix = MatrixOf(a)!;
        members = new bool[a.Columns];
        AllEntries = rows.Total(matrix.StoredEntries);
        IsSparse = !rows.Any(!matrix.Store.IsSparse);
        AreProducts = rows.Any(matrix is InteractionOperator);
    }

    public ReadOnlySpan<int> Indices => CollectionsMarshal.AsSpan(indices);

    /// <summary>Whether the matrix is sparse on every rank.</summary>
    public bool IsSparse { get; }

    /// <summary>Whether any rank works its columns out from their factors.</summary>
    public bool AreProducts { get; }

    /// <summary>Changes whenever the set does.</summary>
    public long Version { get; private set; }

    /// <summary>The entries of the whole matrix.</summary>
    public double AllEntries { get; }

    /// <summary>The entries that a product with these columns reads.</summary>
    public double Entries { get; private set; }

    /// <summary>Whether one column's inner product with the rows is cheap, as coordinate descent needs.</summary>
    public bool AllowsCoordinateSteps => Rows.SumsAreLocal && Selection.ByColumn;

    /// <summary>Whether that holds however large the set grows.</summary>
    public bool CanAllBeReadSingly => Rows.SumsAreLocal && (matrix.ByColumn || IsSparse);

    public bool Contains(int column) => members[column];

    /// <summary>The stored entries at a position in a sparse set. A constant column has none.</summary>
    public SparseLine LineAt(int position) =>
        Selection.Terms[position].IsStored
            ? ((SparseStore)Selection.Store!).Line(Selection.Sources[position])
            : default;

    /// <summary>
    /// Adds columns. If that takes a pass to copy them, it also copies the <paramref name="reserves"/> that fit, which
    /// must be outside the set.
    /// </summary>
    public void Add(ReadOnlySpan<int> columns, ReadOnlySpan<int> reserves = default)
    {
        foreach (int column in columns)
            members[column] = true;
        indices.AddRange(columns);
        ExtendSelection(reserves);
    }

    /// <summary>Keeps the columns at the given positions, which ascend.</summary>
    public void Retain(ReadOnlySpan<int> positions)
    {
        foreach (int column in indices)
            members[column] = false;
        for (int k = 0; k < positions.Length; k++)
        {
            indices[k] = indices[positions[k]];
            members[indices[k]] = true;
        }

        indices.RemoveRange(positions.Length, indices.Count - positions.Length);
        Selection.Clear();
        ExtendSelection(reserves: default);
    }

    /// <summary>Brings the selection up to date with the list of indices.</summary>
    [MethodImpl(Simd.Hot)]
    private void ExtendSelection(ReadOnlySpan<int> reserves)
    {
        if (Cache is not null)
            FillCache(Cache, reserves);
        foreach (int column in Indices[Count..])
        {
            ColumnTerm term = TermOf(column);
            Selection.Append([Cache?.Redirect(term) ?? term]);
        }

        Entries = Rows.Total(CountOwnEntries());
        Version++;
    }

    private void FillCache(ColumnCache cache, ReadOnlySpan<int> reserves)
    {
        cache.Hold(SourcesOf(Indices), CollectionsMarshal.AsSpan(SourcesOf(reserves)));

        LineStore store = cache.Store ?? matrix.Store;
        if (Selection.Store != store)
            Selection.Reset(store, byColumn: cache.Store is not null || matrix.ByColumn);
    }

    private List<int> SourcesOf(ReadOnlySpan<int> columns)
    {
        var sources = new List<int>();
        foreach (int column in columns)
        {
            ColumnTerm term = TermOf(column);
            if (term.IsStored)
                sources.Add(term.Source);
        }

        return sources;
    }

    [MethodImpl(Simd.Hot)]
    private long CountOwnEntries()
    {
        if (!Selection.ByColumn)
            return matrix.StoredEntries;

        long entries = 0;
        foreach (ColumnTerm term in Selection.Terms)
        {
            if (term.IsStored)
                entries += Selection.Store!.EntriesOf(term.Source);
        }

        return entries;
    }
}
