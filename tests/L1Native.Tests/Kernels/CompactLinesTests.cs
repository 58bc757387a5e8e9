using L1Native.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Kernels;

public class CompactLinesTests
{
    [Theory]
    [InlineData(Layout.Dense, 1, 1)]
    [InlineData(Layout.Dense, 1, 3)]
    [InlineData(Layout.Dense, 1e-60, 1)]
    [InlineData(Layout.Sparse, 1, 1)]
    [InlineData(Layout.Sparse, 1e60, 1)]
    public void CopiesMatchTheirLinesToLowPrecisionAtEveryLength(Layout layout, double scale, int threads)
    {
        using var scope = new ComputeScope(threads, Backend.Managed);
        foreach (int rows in (int[])[.. Enumerable.Range(1, 20), 63, 64, 65, 20_001])
        {
            Matrix<double> matrix = Matrices.Sample(rows, 2, rows);
            LineStore store = Matrices.Store(matrix, layout, StorageOrder.ColumnMajor).Store;
            Vector<double> roots = Vector<double>.Build.Dense([
                .. Numbers.Random(rows, 1).Select(u => Math.Max(0, u + 0.5)),
            ]);
            Vector<double> first = matrix.Column(0).PointwiseMultiply(roots);
            Vector<double> second = matrix.Column(1).PointwiseMultiply(roots);

            CompactLines lines = CompactLines.For(store);
            CompactLine firstCopy = lines.Copy(store, 0, shift: 0, scale, roots.ToArray(), lines.Reserve(store, 0));
            CompactLine secondCopy = lines.Copy(store, 1, shift: 0, scale, roots.ToArray(), lines.Reserve(store, 1));
            Assert.Equal(first * roots, firstCopy.Sum / scale, 1e-10);
            Assert.Equal(first * first, firstCopy.Squares / scale / scale, 1e-10);

            ArraySegment<float> vector = FloatVectors.Allocate(rows);
            double slack = 1e-4 * (first * first + second * second) + 1e-30;
            Assert.Equal(2 * first * second, lines.AddThenDot(firstCopy, 2 / scale, secondCopy, vector) / scale, slack);
            lines.Add(secondCopy, -1 / scale, vector);
            Assert.Equal((2 * first - second) * first, lines.Dot(firstCopy, vector) / scale, 3 * slack);
            Assert.All(vector[rows..], padding => Assert.Equal(0, padding));
        }
    }
}
