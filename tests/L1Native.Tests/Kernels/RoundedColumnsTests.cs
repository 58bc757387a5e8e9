using L1Native.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;
using static L1Native.Tests.Kernels.Numbers;
using static L1Native.Tests.Operators.Matrices;

namespace L1Native.Tests.Kernels;

public class RoundedColumnsTests
{
    private const int Columns = 23;

    /// <summary>A fold has centres of its own, and a far cell makes all its column's steps coarse.</summary>
    [Theory]
    [InlineData(1, 0.0, 0.0)]
    [InlineData(37, 0.0, 0.0)]
    [InlineData(37, 1e6, 0.0)]
    [InlineData(3001, 0.0, 1e4)]
    public void EveryProductIsWithinItsBound(int rows, double offset, double farCell)
    {
        Matrix<double> matrix = Sample(rows, Columns) + offset;
        matrix[0, 2] += farCell;
        ColumnTerm[] terms =
        [
            .. Enumerable.Range(0, Columns).Select(j => new ColumnTerm(j, offset + 0.01 * j, 0.5 + j)),
            ColumnTerm.Ones,
        ];
        var rounded = new RoundedColumns(
            Store(matrix, Layout.Dense, StorageOrder.ColumnMajor).Store,
            centres: [.. Enumerable.Repeat(offset + 0.1, Columns)],
            sizes: [.. Enumerable.Range(1, Columns).Select(j => 0.3 * j)],
            marks: [.. Enumerable.Repeat(1.0, rows)]
        );
        double[] bounds = Poisoned(terms.Length);
        rounded.BoundErrors(terms, bounds);

        foreach (double unit in (double[])[1, 1e-100, 1e100])
        {
            var vector = unit * Vector<double>.Build.Dense(Random(rows, 3));
            double[] products = Poisoned(terms.Length);
            rounded.Multiply(terms, vector.ToArray(), products);

            Vector<double> exact = Expand(matrix, terms).TransposeThisAndMultiply(vector);
            for (int k = 0; k < terms.Length; k++)
                Assert.InRange(Math.Abs(products[k] - exact[k]), 0, (bounds[k] + 1e-14) * vector.L1Norm());
        }

        // A bound that rules out nothing would pass the test above.
        Assert.InRange(bounds[0], 0, 1e-4 * Expand(matrix, terms).Column(0).InfinityNorm() + 1e-5);
    }
}
