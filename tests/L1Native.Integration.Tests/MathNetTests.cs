using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Integration.Tests;

public class MathNetTests
{
    public static TheoryData<string, int, int> Shapes =>
        new()
        {
            { "dense", 9, 5 },
            { "dense", 1, 7 },
            { "sparse", 30, 11 },
            { "sparse", 4, 19 },
            { "diagonal", 3, 6 },
            { "diagonal", 6, 3 },
            { "transposed", 12, 7 },
            { "product", 12, 7 },
            { "empty", 4, 3 },
        };

    [Theory, MemberData(nameof(Shapes))]
    public void ProductsMatchMathNets(string kind, int rows, int columns)
    {
        Matrix<double> matrix = Make(kind, rows, columns);
        Vector<double> x = Vector<double>.Build.Random(columns, 2);
        Vector<double> y = Vector<double>.Build.Random(rows, 3);
        double[] adjoint = new double[columns];
        matrix.AsOperator().ApplyAdjoint(y.AsSpan(), adjoint);
        Matrix<double> dense = Matrix<double>.Build.DenseOfMatrix(matrix);
        Near(dense * x, Apply(matrix.AsOperator(), x), 1e-13);
        Near(dense.TransposeThisAndMultiply(y), Vector<double>.Build.Dense(adjoint), 1e-13);
    }

    [Theory, InlineData("dense"), InlineData("sparse"), InlineData("diagonal")]
    public void TheOperatorSharesTheMatrixsEntries(string kind)
    {
        Matrix<double> matrix = Make(kind, 8, 8);
        MatrixOperator wrapped = matrix.AsOperator();
        (int row, int column, _) = matrix.EnumerateIndexed(Zeros.AllowSkip).First();
        matrix[row, column] = 1234;
        Assert.Equal(1234, Apply(wrapped, Vector<double>.Build.Dense(8, j => j == column ? 1 : 0))[row]);
    }

    [Fact]
    public void ASparseMatrixStaysSparse()
    {
        Matrix<double> matrix = Make("sparse", 50, 40);
        Assert.Equal(matrix.Enumerate().Count(value => value != 0), matrix.AsOperator().StoredEntries);
    }

    [Fact]
    public void SinglePrecisionIsSharedIfDenseAndRefusedIfNot()
    {
        Matrix<float> matrix = Matrix<float>.Build.Random(6, 4, 1);
        MatrixOperator wrapped = matrix.AsOperator();
        matrix[2, 1] = 7;
        Vector<double> x = Vector<double>.Build.Random(4, 2);
        Near(matrix.ToDouble() * x, Apply(wrapped, x), 1e-13);

        var refusal = Assert.Throws<ArgumentException>(() => Matrix<float>.Build.Sparse(2, 2).AsOperator());
        Assert.Contains("ToDouble", refusal.Message);
    }

    [Fact]
    public void ADenseVectorIsSharedAndASparseOneIsWrittenOut()
    {
        double[] entries = [0, 2, 0, -1];
        ReadOnlyMemory<double> memory = Vector<double>.Build.Dense(entries).AsMemory();
        Assert.True(MemoryMarshal.TryGetArray(memory, out ArraySegment<double> shared));
        Assert.Same(entries, shared.Array);
        Assert.Equal(entries, Vector<double>.Build.SparseOfArray(entries).AsSpan().ToArray());
    }

    [Theory, InlineData("dense"), InlineData("sparse")]
    public void AFitAtLambdaZeroIsMathNetsLeastSquares(string kind)
    {
        Matrix<double> x = Make(kind, 60, 6);
        Vector<double> y = Vector<double>.Build.Random(60, 4);
        Vector<double> ones = Vector<double>.Build.Dense(60, 1);
        Matrix<double> withOnes = Matrix<double>.Build.DenseOfMatrix(x).InsertColumn(6, ones);
        Vector<double> expected = withOnes.QR().Solve(y);
        RegressionModel model = Lasso.Fit(x.AsOperator(), y.AsSpan(), new() { Lambda = 0 }).Model;
        Near(expected.SubVector(0, 6), model.Coefficients.ToVector(), 1e-6);
        Near(withOnes * expected, model.Predict(x), 1e-6);
    }

    [Fact]
    public void OnTheIdentityTheSolutionIsTheSoftThreshold()
    {
        Vector<double> b = Vector<double>.Build.Dense([3, -0.5, -2, 1]);
        MatrixOperator identity = Matrix<double>.Build.DiagonalIdentity(4).AsOperator();
        SolveResult result = L1Solver.Minimize(new Problem(identity, b.AsMemory(), Loss.Squared, lambda: 1));
        Near(Vector<double>.Build.Dense([2, 0, -1, 0]), result.Point.ToVector(), 1e-6);
    }

    private static Matrix<double> Make(string kind, int rows, int columns)
    {
        Matrix<double> dense = Matrix<double>.Build.Random(rows, columns, 1);
        return kind switch
        {
            "dense" => dense,
            "sparse" => Matrix<double>.Build.SparseOfMatrix(dense.Map(value => Math.Abs(value) > 1 ? value : 0)),
            "transposed" => Make("sparse", columns, rows).Transpose(),
            "product" => Make("sparse", rows, 9) * Make("sparse", 9, columns),
            "diagonal" => Matrix<double>.Build.DiagonalOfDiagonalVector(rows, columns, dense.Diagonal()),
            _ => Matrix<double>.Build.Sparse(rows, columns),
        };
    }

    private static Vector<double> Apply(MatrixOperator a, Vector<double> x)
    {
        double[] result = new double[a.Rows];
        a.Apply(x.AsSpan(), result);
        return Vector<double>.Build.Dense(result);
    }

    private static void Near(Vector<double> expected, Vector<double> actual, double tolerance) =>
        Assert.InRange((expected - actual).InfinityNorm(), 0, tolerance);
}
