using L1Native.Tests.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Operators;

public class PartialDctTests
{
    public static Matrix<double> Cosines(int columns, int[] rows) =>
        Matrix<double>.Build.Dense(rows.Length, columns, (i, j) =>
            Math.Sqrt((rows[i] == 0 ? 1.0 : 2.0) / columns) * Math.Cos(Math.PI * rows[i] * (2 * j + 1) / (2 * columns))
        );

    [Theory]
    [InlineData(1, 1)]
    [InlineData(13, 13)]
    [InlineData(64, 64)]
    [InlineData(101, 17)]
    public void ProductsAndRowGramMatchTheCosineMatrix(int columns, int count)
    {
        int[] rows = Numbers.Subset(columns, count, 4);
        var dct = new PartialDct(columns, rows);
        Matrix<double> expected = Cosines(columns, rows);
        Matrices.AssertActsAs(expected, dct);
        double[] diagonal = [.. Numbers.Random(columns, 5).Select(u => Math.Max(0, u))];
        foreach (
            IRowGram source in new IRowGram[]
            {
                dct,
                new StoredRowGram(DenseOperator.CopyOf(dct)),
                new StoredRowGram(SparseOperator.CopyOf(dct)),
            }
        )
        {
            double[] gram = Numbers.Poisoned(count * count);
            source.RowGram(diagonal, gram);
            Numbers.AssertClose(
                (
                    expected * Matrix<double>.Build.DiagonalOfDiagonalArray(diagonal) * expected.Transpose()
                ).ToRowMajorArray(),
                gram
            );
        }
    }

    [Fact]
    public void BadRowsAreRefused()
    {
        Assert.Contains("given twice", Assert.Throws<ArgumentException>(() => new PartialDct(8, [1, 1])).Message);
        Assert.Contains("outside 0 to 7", Assert.Throws<ArgumentException>(() => new PartialDct(8, [8])).Message);
    }
}
