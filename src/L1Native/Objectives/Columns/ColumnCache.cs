using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Contiguous copies of some columns of a matrix that is stored by rows, or of sparse products.</summary>
internal sealed class ColumnCache(MatrixOperator matrix, WorkCounter work)
{
    /// <summary>Copies of dense columns may always take this much memory.</summary>
    private const long LeastBytes = 64 << 20;

    /// <summary>
    /// Beyond that, they stay this many times smaller than the matrix, which may itself fill the memory.
    /// </summary>
    private const int MatrixPerCache = 16;

    /// <summary>Reserves may fill this share of the cache. The rest is kept for those that are needed.</summary>
    private const double ReserveShare = 0.75;

    /// <summary>For each column of the matrix, its line in the store plus 1, or 0 if it has none.</summary>
    private readonly int[] places = BufferPool.Zeros<int>(matrix.Columns);

    public MatrixOperator Matrix => matrix;

    /// <summary>The copies, or null if the columns that were asked for do not fit.</summary>
    public LineStore? Store { get; private set; }

    private int Count => Store?.Count ?? 0;

    /// <summary>The most columns that may be held. Sparse columns are of no use unless copied, so all may.</summary>
    private long Capacity
    {
        get
        {
            if (matrix.Store.IsSparse)
                return long.MaxValue;

            long bytesPerColumn = Math.Max(1, matrix.Store.Bytes / Math.Max(1, matrix.Columns));
            return Math.Max(LeastBytes, matrix.Store.Bytes / MatrixPerCache) / bytesPerColumn;
        }
    }

    /// <summary>A cache for an operator, or null unless such a matrix lies beneath it.</summary>
    public static ColumnCache? For(ILinearOperator a, WorkCounter work) =>
        ColumnSubset.MatrixOf(a) is { NeedsCopies: true } matrix ? new ColumnCache(matrix, work) : null;

    /// <summary>Whether a term can be read without the matrix.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Holds(ColumnTerm term) => !term.IsStored || places[term.Source] != 0;

    /// <summary>
    /// Copies those of the columns that are missing, in one pass. A full cache starts again. The same pass copies as
    /// many of the <paramref name="reserves"/> as there is room for.
    /// </summary>
    public void Hold(List<int> columns, ReadOnlySpan<int> reserves)
    {
        List<int> missing = Missing(columns);
        if (Store is not null && Count + missing.Count > Capacity)
        {
            places.AsSpan().Clear();
            Store = null;
            missing = Missing(columns);
        }

        if (missing.Count == 0 || missing.Count > Capacity)
            return;

        AddReserves(missing, reserves);
        Copy([.. missing]);
    }

    /// <summary>The same term, read from its copy if there is one.</summary>
    public ColumnTerm Redirect(ColumnTerm term) =>
        Store is not null && term.IsStored ? term with { Source = places[term.Source] - 1 } : term;

    private List<int> Missing(List<int> columns) => columns.FindAll(column => places[column] == 0);

    private void AddReserves(List<int> missing, ReadOnlySpan<int> reserves)
    {
        foreach (int column in reserves)
        {
            if (Count + missing.Count >= ReserveShare * Capacity)
                return;
            if (places[column] == 0)
                missing.Add(column);
        }
    }

    private void Copy(int[] columns)
    {
        Array.Sort(columns);
        for (int k = 0; k < columns.Length; k++)
            places[columns[k]] = Count + k + 1;

        work.Passes += matrix.ByColumn ? 0 : 1;
        Store = matrix.Store.CopyColumns(columns, Store);
    }
}
