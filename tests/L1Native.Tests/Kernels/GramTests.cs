using L1Native.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;
using static L1Native.Tests.Kernels.Numbers;
using static L1Native.Tests.Operators.Matrices;

namespace L1Native.Tests.Kernels;

public class GramTests
{
    public static TheoryData<Layout, StorageOrder> Storages => Matrices.Storages();

    [Theory, MemberData(nameof(Storages))]
    public void SmallGramsMatchMathNet(Layout layout, StorageOrder order)
    {
        for (int rows = 1; rows < 36; rows++)
        {
            int count = 1 + rows * 7 % 31;
            Check(
                Sample(rows, 33),
                layout,
                order,
                MixedTerms(33, count),
                SignedWeights(rows),
                [0, count / 2, count - 1, count]
            );
        }
    }

    [Theory, MemberData(nameof(Storages))]
    public void GramsOfSeveralBlocksMatchMathNet(Layout layout, StorageOrder order)
    {
        foreach (int threads in (int[])[1, 3])
        {
            using var scope = new ComputeScope(threads);
            Check(Sample(2101, 60), layout, order, MixedTerms(60, 53), SignedWeights(2101), [0, 7, 50]);
            Check(
                Sample(1100, 20),
                layout,
                order,
                OperatorView.PlainTerms(20),
                [.. Enumerable.Repeat(0.5, 1100)],
                [0, 19]
            );
            Check(Sample(131, 400), layout, order, MixedTerms(400, 390), SignedWeights(131), [0, 155, 329]);
        }
    }

    [Theory, MemberData(nameof(Storages))]
    public void GramsOfExtremeShapesMatchMathNet(Layout layout, StorageOrder order)
    {
        Check(Sample(9, 1100), layout, order, MixedTerms(1100, 1045), SignedWeights(9), [3]);
        Check(Sample(9, 0), layout, order, [ColumnTerm.Ones], SignedWeights(9), [0]);
        foreach (int rows in (int[])[256, 257, 263, 513])
            Check(Sample(rows, 5), layout, order, MixedTerms(5, 4), SignedWeights(rows), [0]);
    }

    [Theory, MemberData(nameof(Storages))]
    public void GramsOfVerySparseColumnsMatchMathNet(Layout layout, StorageOrder order)
    {
        Matrix<double> matrix = Sample(300, 200)
            .MapIndexed((i, j, value) => j == 3 || (i + 7 * j) % 61 == 0 ? value : 0);
        Check(matrix, layout, order, MixedTerms(200, 201), SignedWeights(300), [0, 100, 195]);
    }

    [Theory, MemberData(nameof(Storages))]
    public void RowsWithoutWeightCountForNothing(Layout layout, StorageOrder order)
    {
        double[] weights = new double[1200];
        Check(Sample(1200, 9), layout, order, MixedTerms(9, 8), weights, [0, 3]);
        weights[700] = 2;
        Check(Sample(1200, 9), layout, order, MixedTerms(9, 8), weights, [0, 3]);
    }

    [Theory, MemberData(nameof(Storages))]
    public void CentringKeepsTheDigitsOfColumnsWithLargeOffsets(Layout layout, StorageOrder order)
    {
        double offset = layout == Layout.Floats ? 1 << 20 : 1e14;
        Matrix<double> matrix = Sample(77, 11).Map(value => Math.Round(8 * value)) + offset;
        Check(
            matrix,
            layout,
            order,
            [.. Enumerable.Range(0, 11).Select(j => new ColumnTerm(j, offset, 0.3)), ColumnTerm.Ones],
            SignedWeights(77),
            [0, 5]
        );
    }

    [Theory, MemberData(nameof(Storages))]
    public void ThreadedGramsRepeatTheirBits(Layout layout, StorageOrder order)
    {
        using var scope = new ComputeScope(threads: 2);
        MatrixOperator a = Store(Sample(3000, 50), layout, order);
        double[] first = LowerRows(a, MixedTerms(50, 45), SignedWeights(3000), 0);
        for (int repeat = 0; repeat < 3; repeat++)
            Assert.Equal(first, LowerRows(a, MixedTerms(50, 45), SignedWeights(3000), 0));
    }

    private static double[] SignedWeights(int rows) =>
        Array.ConvertAll(Random(rows, 7), weight => Math.Abs(weight) < 0.1 ? 0 : weight);

    private static void Check(
        Matrix<double> matrix,
        Layout layout,
        StorageOrder order,
        ColumnTerm[] terms,
        double[] weights,
        int[] starts
    )
    {
        Matrix<double> columns = Expand(matrix, terms);
        Matrix<double> expected = columns.TransposeThisAndMultiply(
            columns.MapIndexed((i, _, value) => weights[i] * value)
        );
        MatrixOperator a = Store(matrix, layout, order);
        foreach (int from in starts)
        {
            double[] rows = [.. Enumerable.Range(from, terms.Length - from).SelectMany(i => expected.Row(i, 0, i + 1))];
            AssertClose(rows, LowerRows(a, terms, weights, from), 1e-11);
        }
    }

    private static double[] LowerRows(MatrixOperator a, ColumnTerm[] terms, double[] weights, int from)
    {
        int stride = terms.Length + 3;
        double[] gram = Poisoned(terms.Length * stride);
        a.Store.Gram(a.ByColumn, terms, from, weights, gram, stride);
        Assert.True(gram.Take(from * stride).All(double.IsNaN), "Rows before the first new one must be left alone.");
        return
        [
            .. Enumerable.Range(from, terms.Length - from).SelectMany(i => gram[(i * stride)..(i * stride + i + 1)]),
        ];
    }
}
