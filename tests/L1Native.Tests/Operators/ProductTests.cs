using L1Native.Kernels;
using MathNet.Numerics.LinearAlgebra;
using static L1Native.Tests.Kernels.Numbers;
using static L1Native.Tests.Operators.Matrices;

namespace L1Native.Tests.Operators;

public class ProductTests
{
    public static TheoryData<Layout, StorageOrder> Storages => Matrices.Storages();

    [Theory, MemberData(nameof(Storages))]
    public void ProductsMatchMathNetAtEverySmallSize(Layout layout, StorageOrder order)
    {
        foreach (int length in Enumerable.Range(1, 70).Concat([127, 128, 129, 256]))
        {
            foreach (int other in (int[])[1, 2 + length % 17])
            {
                AssertActsAs(Sample(length, other), Store(Sample(length, other), layout, order));
                AssertActsAs(Sample(other, length), Store(Sample(other, length), layout, order));
            }
        }
    }

    [Theory, MemberData(nameof(Storages))]
    public void EmptyMatricesGiveZeros(Layout layout, StorageOrder order)
    {
        foreach ((int rows, int columns) in ((int, int)[])[(0, 0), (0, 9), (9, 0)])
        {
            MatrixOperator a = Store(Matrix<double>.Build.Dense(rows, columns), layout, order);
            Assert.Equal(new double[rows], Apply(a, Random(columns, 1)));
            Assert.Equal(new double[columns], ApplyAdjoint(a, Random(rows, 1)));
            Assert.Equal(Enumerable.Repeat(2.0, rows), Apply(a.WithIntercept(), [.. Random(columns, 1), 2]));
        }
    }

    [Theory, MemberData(nameof(Storages))]
    public void ThreadedProductsAreRightRepeatableAndAllocateNothing(Layout layout, StorageOrder order)
    {
        foreach (Matrix<double> matrix in (Matrix<double>[])[Sample(9001, 41), Sample(41, 9001)])
        {
            MatrixOperator stored = Store(matrix, layout, order);
            ColumnTerm[] terms = MixedTerms(matrix.ColumnCount, matrix.ColumnCount);
            using var scope = new ComputeScope(threads: 3);
            foreach (
                (Matrix<double> expected, ILinearOperator a) in ((Matrix<double>, ILinearOperator)[])
                    [(matrix, stored), (Expand(matrix, terms), new OperatorView(stored, terms))]
            )
            {
                AssertActsAs(expected, a, 1e-11);
                double[] x = Random(a.Columns, 1);
                double[] y = Random(a.Rows, 2);
                double[] forward = Apply(a, x);
                double[] adjoint = ApplyAdjoint(a, y);
                Assert.Equal(forward, Apply(a, x));
                Assert.Equal(adjoint, ApplyAdjoint(a, y));
                AssertWarmCallsAllocateNothing(() =>
                {
                    a.Apply(x, forward);
                    a.ApplyAdjoint(y, adjoint);
                });
            }
        }
    }

    [Fact]
    public void TheBitsDoNotDependOnWhereTheMatrixLies()
    {
        using var scope = new ComputeScope(threads: 1, Backend.Managed);
        foreach (int rows in (int[])[8, 13, 64, 136, 20_003])
        {
            double[] values = Sample(rows, 11).ToColumnMajorArray();
            double[] x = Random(11, 1);
            double[] y = Random(rows, 2);
            DenseOperator[] moved =
            [
                .. Enumerable
                    .Range(0, 8)
                    .Select(by => new DenseOperator(
                        ((double[])[.. new double[by], .. values]).AsMemory(by),
                        rows,
                        11,
                        StorageOrder.ColumnMajor
                    )),
            ];
            AssertActsAs(Sample(rows, 11), moved[0]);
            Assert.All(moved, a =>
                AssertActsAs(Sample(rows, 11).MapIndexed((_, j, value) => value - x[j]), a.Centered(x), 1e-11)
            );
            Assert.All(moved, a =>
                Assert.Equal(
                    [.. Apply(moved[0], x), .. ApplyAdjoint(moved[0], y)],
                    (double[])[.. Apply(a, x), .. ApplyAdjoint(a, y)]
                )
            );
        }
    }

    [Theory, MemberData(nameof(Storages))]
    public void ShortLinesAmongLongOnesMatchMathNet(Layout layout, StorageOrder order)
    {
        using var scope = new ComputeScope(threads: 2);
        Matrix<double> matrix = Sample(90, 9000)
            .MapIndexed((i, j, value) => j % 300 == 0 || i == 4 || (i + j) % 89 < j % 14 ? (float)(value + 2) : 0.0);
        if (order == StorageOrder.RowMajor)
            matrix = matrix.Transpose();
        double[] centres = Random(matrix.ColumnCount, 1);
        AssertActsAs(matrix, Store(matrix, layout, order), 1e-11);
        AssertActsAs(
            matrix.MapIndexed((_, j, value) => value - centres[j]),
            Store(matrix, layout, order).Centered(centres),
            1e-11
        );
    }

    [Theory]
    [InlineData(Layout.Dense)]
    [InlineData(Layout.Sparse)]
    public void ConcurrentCallersGetTheSameBitsAsOne(Layout layout)
    {
        ILinearOperator a = Store(Sample(700, 500), layout, StorageOrder.ColumnMajor).Centered(Random(500, 1));
        double[][] expected = [.. Enumerable.Range(0, 4).Select(RoundTrip)];
        Parallel.For(0, 100, new() { MaxDegreeOfParallelism = 4 }, call =>
            Assert.Equal(expected[call % 4], RoundTrip(call % 4))
        );

        double[] RoundTrip(int seed)
        {
            using var scope = new ComputeScope(threads: 2);
            return ApplyAdjoint(a, Apply(a, Random(500, seed)));
        }
    }

    [Fact]
    public void ASingleSparseLineMatchesAPlainLoop()
    {
        for (int length = 1; length < 40; length++)
        {
            Matrix<double> matrix = Sample(length, 4);
            var store = (SparseStore)Store(matrix, Layout.Sparse, StorageOrder.ColumnMajor).Store;
            double[] weights = Random(length, 1);
            for (int line = 0; line < 4; line++)
            {
                double expected = matrix
                    .Column(line)
                    .Zip(weights, (value, w) => value == 0 ? 0 : (value - 0.25) * w)
                    .Sum();
                Assert.Equal(expected, store.DotLine(line, 0.25, weights), 1e-13);
            }
        }
    }

    [Theory]
    [InlineData(Layout.Dense)]
    [InlineData(Layout.Floats)]
    [InlineData(Layout.Blocks)]
    [InlineData(Layout.Sparse)]
    [InlineData(Layout.JoinedSparse)]
    public void ColumnsCopiedFromRowsKeepTheirValues(Layout layout)
    {
        Matrix<double> matrix = Sample(301, 50);
        LineStore rows = Store(matrix, layout, StorageOrder.RowMajor).Store;
        int[] chosen = Subset(50, 30, 1);
        LineStore columns = rows.CopyColumns(chosen.AsSpan(11), rows.CopyColumns(chosen.AsSpan(0, 11), null));
        double[] y = Random(301, 2);
        double[] result = Poisoned(30);
        columns.Dot(default, default, y, result);
        AssertClose([.. chosen.Select(j => matrix.Column(j) * Vector<double>.Build.Dense(y))], result);
    }

    [Theory]
    [InlineData(StorageOrder.ColumnMajor)]
    [InlineData(StorageOrder.RowMajor)]
    public void BlocksReachPastTwoToThe31Entries(StorageOrder order)
    {
        // One block stands many times over, so that the matrix is huge and the memory is not.
        const int Length = 1 << 16;
        const int LinesInBlock = 4;
        const int Lines = (1 << 15) + LinesInBlock;
        double[] block = Random(Length * LinesInBlock, 1);
        double[] unit = new double[Lines];
        ReadOnlyMemory<double>[] blocks =
        [
            .. Enumerable.Repeat(new ReadOnlyMemory<double>(block), Lines / LinesInBlock),
        ];
        bool byColumn = order == StorageOrder.ColumnMajor;
        var a = DenseOperator.FromBlocks(blocks, byColumn ? Length : Lines, byColumn ? Lines : Length, order);
        unit[^1] = 1;
        Assert.Equal((long)Length * Lines, a.StoredEntries);
        Assert.Equal(block[^Length..], byColumn ? Apply(a, unit) : ApplyAdjoint(a, unit));
    }
}
