using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace L1Native;

/// <summary>Takes Math.NET's matrices and vectors in, and gives results back as its vectors.</summary>
public static class MathNetExtensions
{
    /// <summary>
    /// Wraps a dense, sparse or diagonal matrix without copying its entries. The matrix must not change during a solve,
    /// and a sparse one must be wrapped again after it gains or loses an entry.
    /// </summary>
    /// <exception cref="ArgumentException">The matrix has some other kind of storage.</exception>
    public static MatrixOperator AsOperator(this Matrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return matrix.Storage switch
        {
            DenseColumnMajorMatrixStorage<double> dense => WrapDense(dense),
            SparseCompressedRowMatrixStorage<double> sparse => WrapSparse(sparse),
            DiagonalMatrixStorage<double> diagonal => WrapDiagonal(diagonal),
            _ => throw new ArgumentException(
                $"A {matrix.GetType().Name} cannot be wrapped: copy it to a dense or sparse matrix.",
                nameof(matrix)
            ),
        };
    }

    /// <summary>Wraps a dense single-precision matrix without a copy. It must not change during a solve.</summary>
    /// <exception cref="ArgumentException">The matrix is not dense.</exception>
    public static MatrixOperator AsOperator(this Matrix<float> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Storage is DenseColumnMajorMatrixStorage<float> dense)
            return new DenseOperator(dense.Data, dense.RowCount, dense.ColumnCount, StorageOrder.ColumnMajor);
        throw new ArgumentException(
            "Only a dense matrix can be wrapped in single precision: convert this one with ToDouble().",
            nameof(matrix)
        );
    }

    /// <summary>
    /// A dense vector's own entries. A sparse vector is written out in full, since the solvers read every entry.
    /// </summary>
    public static ReadOnlyMemory<double> AsMemory(this Vector<double> vector)
    {
        ArgumentNullException.ThrowIfNull(vector);
        return vector.AsArray() ?? vector.ToArray();
    }

    /// <inheritdoc cref="AsMemory"/>
    public static ReadOnlySpan<double> AsSpan(this Vector<double> vector) => vector.AsMemory().Span;

    /// <summary>
    /// Copies a result, such as <see cref="SolveResult.Point"/> or <see cref="RegressionModel.Coefficients"/>, to a
    /// dense vector.
    /// </summary>
    public static Vector<double> ToVector(this ReadOnlySpan<double> values) =>
        Vector<double>.Build.Dense(values.ToArray());

    /// <inheritdoc cref="ToVector(ReadOnlySpan{double})"/>
    public static Vector<double> ToVector(this ReadOnlyMemory<double> values) => values.Span.ToVector();

    /// <summary>Each row's expected target: for the logistic loss, the probability of the greater label.</summary>
    public static Vector<double> Predict(this RegressionModel model, Matrix<double> rows)
    {
        ArgumentNullException.ThrowIfNull(model);
        MatrixOperator features = rows.AsOperator();
        double[] predictions = new double[features.Rows];
        model.Predict(features, predictions);
        return Vector<double>.Build.Dense(predictions);
    }

    private static DenseOperator WrapDense(DenseColumnMajorMatrixStorage<double> dense) =>
        new(dense.Data, dense.RowCount, dense.ColumnCount, StorageOrder.ColumnMajor);

    private static SparseOperator WrapSparse(SparseCompressedRowMatrixStorage<double> sparse) =>
        SparseOperator.FromRows(
            sparse.RowCount,
            sparse.ColumnCount,
            sparse.RowPointers,
            sparse.ColumnIndices,
            sparse.Values
        );

    /// <summary>Column k holds one entry, in row k. The columns beyond the diagonal's end hold none.</summary>
    private static SparseOperator WrapDiagonal(DiagonalMatrixStorage<double> diagonal)
    {
        int length = diagonal.Data.Length;
        int[] pointers = [.. Enumerable.Range(0, diagonal.ColumnCount + 1).Select(column => Math.Min(column, length))];
        int[] rows = [.. Enumerable.Range(0, length)];
        return SparseOperator.FromColumns(diagonal.RowCount, diagonal.ColumnCount, pointers, rows, diagonal.Data);
    }
}
