namespace L1Native.Cli;

/// <summary>One matrix as a transform, a dense array or compressed sparse arrays.</summary>
internal static class OperatorForms
{
    public const string Dct = "dct",
        Dense = "dense",
        Sparse = "sparse";
    public const int SparseEntryBytes = sizeof(double) + sizeof(int);

    /// <summary>A copy may take half the memory, which leaves the rest to the original and the solve.</summary>
    public static long DefaultMemoryLimit => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    public static string Of(ILinearOperator a) =>
        a switch
        {
            PartialDct => Dct,
            SparseOperator => Sparse,
            _ => Dense,
        };

    /// <summary>Why the operator cannot take that form, or null if it can.</summary>
    public static string? Obstacle(ILinearOperator a, string form, long memoryLimit)
    {
        if (form == Of(a))
            return null;
        if (form == Dct)
            return "this problem's operator is a stored matrix, not a DCT";

        // Sparse arrays take up to three times their final size while they grow.
        double entries = (double)a.Rows * a.Columns,
            bytes = entries * (form == Dense ? sizeof(double) : 3 * SparseEntryBytes);
        string copy = $"a {form} copy of {a.Rows:N0} x {a.Columns:N0} would not fit";
        return bytes > memoryLimit ? $"{copy}: it needs {Words.Size(bytes)}, and the limit is {Words.Size(memoryLimit)}"
            : entries > Array.MaxLength ? $"{copy}: it has over 2^31 entries"
            : null;
    }

    public static ILinearOperator Convert(ILinearOperator a, string form) =>
        form == Of(a) ? a
        : form == Dense ? DenseOperator.CopyOf(a)
        : SparseOperator.CopyOf(a);

    /// <summary>The memory that an operator holds. A transform's tables are private, so a second one is made and measured.</summary>
    public static long Bytes(ILinearOperator a)
    {
        if (a is SparseOperator sparse)
            return SparseEntryBytes * sparse.StoredEntries
                + sizeof(int) * (1L + (sparse.Order == StorageOrder.ColumnMajor ? a.Columns : a.Rows));
        if (a is not PartialDct dct)
            return sizeof(double) * (long)a.Rows * a.Columns;
        long before = GC.GetAllocatedBytesForCurrentThread();
        GC.KeepAlive(new PartialDct(dct.Columns, dct.RowIndices));
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>A'b. A copy does not know that its rows are orthonormal, so it must be given the start that the original would choose.</summary>
    public static double[] AdjointStart(Problem problem)
    {
        double[] start = new double[problem.Operator.Columns];
        problem.Operator.ApplyAdjoint(problem.Target.Span, start);
        return start;
    }
}
