using L1Native.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;
using static L1Native.Tests.Kernels.Numbers;
using static L1Native.Tests.Operators.Matrices;

namespace L1Native.Tests.Kernels;

public class MomentsTests
{
    public static TheoryData<Layout, StorageOrder> Storages => Matrices.Storages();

    public static TheoryData<Layout, StorageOrder> StoragesOfDoubles =>
        new()
        {
            { Layout.Dense, StorageOrder.ColumnMajor },
            { Layout.Dense, StorageOrder.RowMajor },
            { Layout.Sparse, StorageOrder.ColumnMajor },
            { Layout.Sparse, StorageOrder.RowMajor },
        };

    [Theory, MemberData(nameof(Storages))]
    public void MomentsMatchTwoPlainPasses(Layout layout, StorageOrder order)
    {
        using var scope = new ComputeScope(threads: 3);
        foreach (
            (int rows, int columns) in Enumerable
                .Range(1, 40)
                .Select(rows => (rows, 41 - rows))
                .Concat([(9001, 37), (37, 9001), (70_000, 5)])
        )
        {
            Matrix<double> matrix = Sample(rows, columns);
            (double[] Means, double[] Deviations) actual = Moments(matrix, layout, order);
            (double[] Means, double[] Deviations) expected = Expected(matrix);
            AssertClose(expected.Means, actual.Means);
            AssertClose(expected.Deviations, actual.Deviations);
        }
    }

    [Theory, MemberData(nameof(Storages))]
    public void AColumnThatIsConstantOnWeightedRowsHasItsExactValueAndNoSpread(Layout layout, StorageOrder order)
    {
        double[] constants = [0.1f, 0, -7e20f, 3e-20f];
        double[] weights = Weights(53);
        var matrix = Matrix<double>.Build.Dense(53, 8, (i, j) => j >= 4 && weights[i] == 0 ? i % 3 : constants[j % 4]);
        (double[] means, double[] deviations) = Moments(matrix, layout, order);
        Assert.Equal([.. constants, .. constants], means);
        Assert.Equal(new double[8], deviations);
    }

    [Theory, MemberData(nameof(StoragesOfDoubles))]
    public void ExtremeScalesAndOffsetsKeepTheirDigits(Layout layout, StorageOrder order)
    {
        Matrix<double> matrix = Sample(61, 10).Map(value => Math.Round(64 * value));
        (double[] means, double[] deviations) = Expected(matrix);
        foreach (double scale in (double[])[1e100, 1e-100, 1e200, 1e-200, 1e300, 1e-300])
        {
            (double[] Means, double[] Deviations) scaled = Moments(matrix * scale, layout, order);
            AssertClose(means, Array.ConvertAll(scaled.Means, mean => mean / scale));
            AssertClose(deviations, Array.ConvertAll(scaled.Deviations, deviation => deviation / scale));
        }

        AssertClose(deviations, Moments(matrix + 1e14, layout, order).Deviations);
    }

    [Theory, MemberData(nameof(StoragesOfDoubles))]
    public void AnOutlierInAnyRowCostsFewDigits(Layout layout, StorageOrder order)
    {
        Matrix<double> matrix = Sample(20_000, 3);
        int heaviestRow = Array.IndexOf(Weights(20_000), Weights(20_000).Max());
        matrix[heaviestRow, 0] = 1e9;
        matrix[0, 1] = 1e9;
        AssertClose(Expected(matrix).Deviations, Moments(matrix, layout, order).Deviations, 1e-8);
    }

    [Theory, MemberData(nameof(Storages))]
    public void AnEntryThatIsNotFiniteShowsInItsMeanAlone(Layout layout, StorageOrder order)
    {
        foreach (double bad in (double[])[double.NaN, double.NegativeInfinity])
        {
            for (int row = 0; row < 21; row++)
            {
                Matrix<double> matrix = Sample(21, 11);
                matrix[row, row % 11] = bad;
                Assert.Equal(
                    Enumerable.Range(0, 11).Select(j => j != row % 11),
                    Moments(matrix, layout, order).Means.Select(double.IsFinite)
                );
            }
        }
    }

    private static double[] Weights(int rows)
    {
        double[] weights = [.. Random(rows, 5).Select((value, i) => i % 4 == 1 ? 0 : 1.1 + value)];
        double total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }

    private static (double[] Means, double[] Deviations) Expected(Matrix<double> matrix)
    {
        var weights = Vector<double>.Build.Dense(Weights(matrix.RowCount));
        double[] means = matrix.TransposeThisAndMultiply(weights).ToArray();
        return (
            means,
            [.. means.Select((mean, j) => Math.Sqrt(weights * (matrix.Column(j) - mean).PointwisePower(2)))]
        );
    }

    private static (double[] Means, double[] Deviations) Moments(
        Matrix<double> matrix,
        Layout layout,
        StorageOrder order
    )
    {
        MatrixOperator a = Store(matrix, layout, order);
        double[] means = Poisoned(a.Columns);
        double[] deviations = Poisoned(a.Columns);
        a.Store.Moments(a.ByColumn, Weights(a.Rows), means, deviations);
        return (means, deviations);
    }
}
