namespace L1Native;

/// <summary>Facts about the whole data, however it is cut into shards. Code may branch on them freely.</summary>
internal sealed record DataShape
{
    /// <summary>
    /// A product with an operator that is not stored is taken to cost this many entries for each row and column.
    /// </summary>
    private const double EntriesPerLine = 20;

    /// <summary>The caller's columns, with any empty ones that the job's matrix leaves out.</summary>
    public required int Columns { get; init; }

    /// <summary>The number of rows, with or without weight.</summary>
    public required double TotalRows { get; init; }

    /// <summary>The number of rows that were given weight. A fold has fewer.</summary>
    public required double WeightedRows { get; init; }

    /// <summary>The number of entries that a pass over the matrix reads.</summary>
    public required double StoredEntries { get; init; }

    /// <summary>Whether any part of the matrix is stored as a sparse one.</summary>
    public required bool IsSparse { get; init; }

    /// <summary>Whether all of the matrix is stored column after column.</summary>
    public required bool IsByColumn { get; init; }

    public required bool HasOffsets { get; init; }

    public required bool HasFoldIndices { get; init; }

    public static DataShape Of(ILinearOperator matrix, FitOptions options, Ranks ranks) =>
        new()
        {
            Columns = matrix.Columns,
            TotalRows = ranks.Sum(matrix.Rows),
            WeightedRows = ranks.Sum(
                options.Weights.IsEmpty ? matrix.Rows : Vectors.CountNonzeros(options.Weights.Span)
            ),
            StoredEntries = ranks.Sum(
                (matrix as MatrixOperator)?.StoredEntries ?? EntriesPerLine * (matrix.Rows + matrix.Columns)
            ),
            IsSparse = ranks.Any(matrix is MatrixOperator { Store.IsSparse: true }),
            IsByColumn = !ranks.Any(matrix is not MatrixOperator { ByColumn: true }),
            HasOffsets = ranks.Any(!options.Offsets.IsEmpty),
            HasFoldIndices = ranks.Any(!options.FoldIndices.IsEmpty),
        };
}
