namespace L1Native.Cli;

internal enum OperatorForm
{
    Dct,
    Dense,
    Sparse,

    /// <summary>
    /// Any other operator of a problem file, or a formula's products, of which only parts are stored.
    /// </summary>
    Parts,
}

/// <summary>One matrix as a transform, a dense array or compressed sparse arrays.</summary>
internal static class OperatorForms
{
    public const int SparseEntryBytes = sizeof(double) + sizeof(int);

    /// <summary>Sparse arrays take up to this many times their final size while they grow.</summary>
    private const int SparseGrowthFactor = 3;

    /// <summary>A copy may take half the memory, which leaves the rest to the original and the solve.</summary>
    public static long DefaultMemoryLimit => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    /// <summary>The form's name in options and in all output.</summary>
    public static string Name(this OperatorForm form) =>
        form switch
        {
            OperatorForm.Dct => "dct",
            OperatorForm.Sparse => "sparse",
            OperatorForm.Parts => "parts",
            _ => "dense",
        };

    public static OperatorForm Of(ILinearOperator matrix) =>
        matrix switch
        {
            PartialDct => OperatorForm.Dct,
            SparseOperator => OperatorForm.Sparse,
            DenseOperator => OperatorForm.Dense,
            _ => OperatorForm.Parts,
        };

    /// <summary>The forms that the operator can take, given enough memory.</summary>
    public static OperatorForm[] PossibleFor(ILinearOperator matrix) =>
        matrix is DenseOperator or SparseOperator
            ? [OperatorForm.Dense, OperatorForm.Sparse]
            : [Of(matrix), OperatorForm.Dense, OperatorForm.Sparse];

    /// <summary>Why the operator cannot take that form, or null if it can.</summary>
    public static string? Obstacle(ILinearOperator matrix, OperatorForm form, long memoryLimit)
    {
        if (form == Of(matrix))
            return null;
        if (form == OperatorForm.Dct)
            return $"this problem's operator is {Kind(matrix)}, not a DCT";

        double entries = (double)matrix.Rows * matrix.Columns;
        int bytesPerEntry = form == OperatorForm.Dense ? sizeof(double) : SparseGrowthFactor * SparseEntryBytes;
        double bytes = entries * bytesPerEntry;

        string refusal = $"a {form.Name()} copy of {Words.Shape(matrix)} would not fit";
        if (bytes > memoryLimit)
            return $"{refusal}: it needs {Words.Size(bytes)}, and the limit is {Words.Size(memoryLimit)}";
        if (entries > Array.MaxLength)
            return $"{refusal}: it has over 2^31 entries";
        return null;
    }

    /// <summary>The operator in a form to which there is no <see cref="Obstacle"/>.</summary>
    public static ILinearOperator Convert(ILinearOperator matrix, OperatorForm form)
    {
        if (form == Of(matrix))
            return matrix;
        return form == OperatorForm.Dense ? DenseOperator.CopyOf(matrix) : SparseOperator.CopyOf(matrix);
    }

    /// <summary>The memory that an operator holds.</summary>
    public static long Bytes(ILinearOperator matrix) =>
        matrix switch
        {
            PartialDct dct => BytesOf(() => new PartialDct(dct.Columns, dct.RowIndices)),
            SparseOperator sparse => SparseBytes(sparse),
            DenseOperator => sizeof(double) * (long)matrix.Rows * matrix.Columns,
            InteractionOperator products => products.FactorBytes,
            SelectionOperator => sizeof(int) * (long)matrix.Rows,
            ComposedOperator composed => composed.Parts.Distinct().Sum(Bytes),
            DctOperator dct => BytesOf(() => new DctOperator(dct.Height, dct.Width)),
            ConvolutionOperator blur => BytesOf(() =>
                new ConvolutionOperator(blur.Height, blur.Width, [.. blur.Kernel.Select(row => row.ToArray())])
            ),
            _ => 0,
        };

    /// <summary>Whether the solver, given no start, takes A'b.</summary>
    public static bool StartsFromAdjoint(ILinearOperator matrix, Loss loss) =>
        matrix.HasOrthonormalRows && loss.Link != LinkFunction.Log;

    /// <summary>
    /// A'b. A copy does not know that its rows are orthonormal, so it must be given the start that the original
    /// would choose.
    /// </summary>
    public static double[] AdjointStart(Problem problem)
    {
        double[] start = new double[problem.Operator.Columns];
        problem.Operator.ApplyAdjoint(problem.Target.Span, start);
        return start;
    }

    private static string Kind(ILinearOperator matrix) =>
        matrix is DenseOperator or SparseOperator ? "a stored matrix" : "in parts";

    /// <summary>A transform's tables are private, so a second one is made and measured.</summary>
    private static long BytesOf(Func<ILinearOperator> makeCopy)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        GC.KeepAlive(makeCopy());
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static long SparseBytes(SparseOperator sparse)
    {
        long lines = sparse.Order == StorageOrder.ColumnMajor ? sparse.Columns : sparse.Rows;
        long pointerBytes = sizeof(int) * (lines + 1);
        return SparseEntryBytes * sparse.StoredEntries + pointerBytes;
    }
}
