using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// The columns in the working set, in the order they joined. Those of a matrix stored by rows are copied once, so that work on
/// them never reads the rest.
/// </summary>
internal sealed class WorkingColumns : ColumnSubset
{
    private const long SmallestCacheBytes = 64 << 20;

    private readonly MatrixOperator matrix;
    private readonly WorkCounter work;
    private readonly Ranks ranks;
    private readonly bool[] members;
    private readonly List<int> indices = [];

    /// <summary>For each column of a row-major matrix, its line in the cache, plus 1.</summary>
    private readonly int[] cachedAt;
    private LineStore? cache;

    public WorkingColumns(ILinearOperator a, Ranks ranks, WorkCounter work)
        : base(a, ranks, work, Math.Min(a.Columns, 64))
    {
        (matrix, this.ranks, this.work, members) = (MatrixOf(a)!, ranks, work, new bool[a.Columns]);
        cachedAt = matrix.ByColumn ? [] : new int[matrix.Columns];
        (AllEntries, IsSparse) = (ranks.Sum(matrix.StoredEntries), ranks.Any(matrix is SparseOperator));
    }

    public ReadOnlySpan<int> Indices => CollectionsMarshal.AsSpan(indices);

    public bool IsSparse { get; }

    /// <summary>The entries of the whole matrix, on all ranks.</summary>
    public double AllEntries { get; }

    /// <summary>The entries that a product with these columns reads, on all ranks.</summary>
    public double Entries { get; private set; }

    /// <summary>A dense cache stays a small share of the matrix. Sparse columns are of no use unless copied.</summary>
    private long CacheLimit =>
        matrix is SparseOperator
            ? long.MaxValue
            : Math.Max(SmallestCacheBytes, matrix.Store.Bytes / 16)
                / Math.Max(1, matrix.Store.Bytes / Math.Max(1, matrix.Columns));

    public bool Contains(int column) => members[column];

    public void Add(ReadOnlySpan<int> columns)
    {
        foreach (int column in columns)
            members[column] = true;
        indices.AddRange(columns);
        Extend();
    }

    /// <summary>Keeps the columns at the given positions, which ascend.</summary>
    public void Retain(ReadOnlySpan<int> positions)
    {
        foreach (int column in indices)
            members[column] = false;
        for (int k = 0; k < positions.Length; k++)
            members[indices[k] = indices[positions[k]]] = true;
        indices.RemoveRange(positions.Length, indices.Count - positions.Length);
        Selection.Clear();
        Extend();
    }

    /// <summary>Brings the selection up to date with the list of indices.</summary>
    [MethodImpl(Simd.Hot)]
    private void Extend()
    {
        if (!matrix.ByColumn)
            FillCache();
        foreach (int column in Indices[Count..])
        {
            ColumnTerm term = TermOf(column);
            Selection.Append([
                cache is null || !term.IsStored ? term : term with { Source = cachedAt[term.Source] - 1 },
            ]);
        }

        long entries = Selection.ByColumn ? 0 : matrix.StoredEntries;
        foreach (ColumnTerm term in Selection.ByColumn ? Selection.Terms : default)
            entries += term.IsStored ? Selection.Store!.EntriesOf(term.Source) : 0;
        Entries = ranks.Sum(entries);
    }

    private void FillCache()
    {
        int[] missing = Missing();
        if (cache is not null && cache.Count + missing.Length > CacheLimit)
        {
            cachedAt.AsSpan().Clear();
            (cache, missing) = (null, Missing());
            Selection.Reset(matrix.Store, byColumn: false);
        }

        if (missing.Length == 0 || missing.Length > CacheLimit)
            return;
        for (int k = 0; k < missing.Length; k++)
            cachedAt[missing[k]] = (cache?.Count ?? 0) + k + 1;
        work.Passes++;
        cache = matrix.Store.CopyColumns(missing, cache);
        Selection.Reset(cache, byColumn: true);
    }

    private int[] Missing()
    {
        var missing = new List<int>();
        foreach (int column in indices)
        {
            if (TermOf(column) is { IsStored: true } term && cachedAt[term.Source] == 0)
                missing.Add(term.Source);
        }

        missing.Sort();
        return [.. missing];
    }
}
