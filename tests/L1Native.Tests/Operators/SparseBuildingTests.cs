using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Operators;

public class SparseBuildingTests
{
    [Theory, InlineData(1, 1, 5), InlineData(7, 5, 0), InlineData(7, 5, 60), InlineData(40, 90, 300)]
    public void TripletsAndRowsInAnyOrderGiveTheSumOfTheirEntries(int rows, int columns, int count)
    {
        var random = new Random(count);
        int[] rowIndices = [.. Enumerable.Range(0, count).Select(_ => random.Next(rows))];
        int[] columnIndices = [.. Enumerable.Range(0, count).Select(_ => random.Next(columns))];
        double[] values = [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(-9, 10))];
        Matrix<double> expected = Matrix<double>.Build.Dense(rows, columns);
        for (int k = 0; k < count; k++)
            expected[rowIndices[k], columnIndices[k]] += values[k];

        var builder = new SparseRowBuilder(columns);
        for (int row = 0; row < rows; row++)
        {
            int[] own = [.. Enumerable.Range(0, count).Where(k => rowIndices[k] == row)];
            builder.AddRow([.. own.Select(k => columnIndices[k])], [.. own.Select(k => values[k])]);
        }

        AssertHolds(expected, SparseOperator.FromTriplets(rows, columns, rowIndices, columnIndices, values));
        AssertHolds(expected, builder.Build());
    }

    [Fact]
    public void TheWidthFollowsTheRowsAndABadRowChangesNothing()
    {
        var builder = new SparseRowBuilder();
        AssertHolds(Matrix<double>.Build.Dense(0, 0), builder.Build());
        builder.AddRow([1], [5]);
        SparseOperator first = builder.Build();
        Assert.Contains("index -1", Assert.Throws<ArgumentException>(() => builder.AddRow([9, -1], [1, 1])).Message);
        builder.AddRow([], []);
        builder.AddRow([2, 0], [3, 4]);

        AssertHolds(Matrix<double>.Build.DenseOfRowArrays([0, 5]), first);
        AssertHolds(Matrix<double>.Build.DenseOfRowArrays([0, 5, 0], [0, 0, 0], [4, 0, 3]), builder.Build());
    }

    [Fact]
    public void RowsGoOnAcrossBlocks()
    {
        const int Rows = 4500;
        int[] indices = [.. Enumerable.Range(0, 1000)];
        double[] values = new double[indices.Length];
        var builder = new SparseRowBuilder();
        for (int row = 0; row < Rows; row++)
        {
            Array.Fill(values, row);
            builder.AddRow(indices, values);
        }

        double[] sums = new double[Rows];
        builder.Build().Apply([.. indices.Select(_ => 1.0)], sums);

        Assert.Equal(Enumerable.Range(0, Rows).Select(row => 1000.0 * row), sums);
    }

    private static void AssertHolds(Matrix<double> expected, SparseOperator actual)
    {
        Assert.Equal((expected.RowCount, expected.ColumnCount), (actual.Rows, actual.Columns));
        Assert.Equal(StorageOrder.ColumnMajor, actual.Order);

        // A search for an entry finds it only if its column is in order.
        foreach ((int row, int column, double value) in expected.EnumerateIndexed())
            Assert.Equal(value, actual.EntryAt(row, column));
    }
}
