using L1Native.Blas;
using L1Native.Kernels;
using L1Native.Tests.Operators;
using L1Native.Tests.Regression;
using MathNet.Numerics.LinearAlgebra;
using static L1Native.Tests.Kernels.Numbers;
using static L1Native.Tests.Operators.Matrices;

namespace L1Native.Tests.Kernels;

/// <summary>
/// Sparse products and transforms on each installed back end. scripts/test-mkl.sh makes MKL one of them.
/// </summary>
public sealed class EachBackendTests
{
    public static TheoryData<string> Installed => [.. Backend.Available().Select(backend => backend.Name)];

    [Theory]
    [MemberData(nameof(Installed))]
    public void TheDctMatchesItsDefinitionAtEveryKindOfLength(string name)
    {
        var backend = Backend.Load(name);
        foreach (int n in new[] { 1, 2, 3, 4, 7, 16, 30, 97, 256 })
        {
            int[] rows = [.. Enumerable.Range(0, n).Reverse()];
            Matrix<double> expected = Matrix<double>.Build.Dense(n, n, (i, j) =>
                Math.Sqrt((rows[i] == 0 ? 1.0 : 2.0) / n) * Math.Cos(Math.PI * rows[i] * (j + 0.5) / n)
            );
            AssertRunsOn(backend, threads: 1, () => AssertActsAs(expected, new PartialDct(n, rows)));
        }
    }

    [Theory]
    [MemberData(nameof(Installed))]
    public void TheDctOfAnImageMatchesOurs(string name)
    {
        var backend = Backend.Load(name);
        foreach ((int height, int width) in new[] { (1, 9), (3, 5), (16, 21), (200, 180) })
        {
            var dct = new DctOperator(height, width);
            double[] x = Random(dct.Columns, seed: 1);
            double[] Both() => [.. Apply(dct, x), .. ApplyAdjoint(dct, x)];

            double[] expected = On(Backend.Managed, Both);
            AssertRunsOn(backend, threads: 1, () => AssertClose(expected, Both()));
            AssertRunsOn(backend, threads: 3, () => AssertClose(expected, Both()));
        }
    }

    [Theory]
    [MemberData(nameof(Installed))]
    public void SparseProductsMatchOursInPiecesAndOnThreads(string name)
    {
        var backend = Backend.Load(name);
        foreach (StorageOrder order in Enum.GetValues<StorageOrder>())
        {
            MatrixOperator a = Store(Sample(1500, 1200), Layout.Sparse, order);
            double[] x = Random(a.Columns, seed: 1);
            double[] y = Random(a.Rows, seed: 2);
            double[] Both() => [.. Apply(a, x), .. ApplyAdjoint(a, y)];

            double[] expected = On(Backend.Managed, Both);
            AssertRunsOn(backend, threads: 1, () => AssertClose(expected, Both(), 1e-11));
            AssertRunsOn(backend, threads: 3, () => AssertClose(expected, Both(), 1e-11));
        }
    }

    [Theory]
    [MemberData(nameof(Installed))]
    public void ASparseProductSeesValuesThatChangeLater(string name)
    {
        var backend = Backend.Load(name);
        double[] values = [1, 2, 3];
        var a = SparseOperator.FromColumns(2, 3, [0, 2, 2, 3], [0, 1, 1], values);
        double[] Both() => [.. Apply(a, [1, 1, 1]), .. ApplyAdjoint(a, [1, 1])];

        AssertRunsOn(backend, threads: 1, () => Assert.Equal([1, 5, 3, 0, 3], Both()));
        values[2] = 10;
        AssertRunsOn(backend, threads: 1, () => Assert.Equal([1, 12, 3, 0, 10], Both()));
    }

    [Theory]
    [MemberData(nameof(Installed))]
    public void ThreadsMayShareATransform(string name)
    {
        var backend = Backend.Load(name);
        var dct = new PartialDct(5000, Subset(5000, 600, seed: 1));
        double[] x = Random(5000, seed: 2);
        double[] expected = On(backend, () => Apply(dct, x));
        Parallel.For(0, 400, _ => Assert.Equal(expected, On(backend, () => Apply(dct, x))));
    }

    [Theory]
    [MemberData(nameof(Installed))]
    public void AFitRepeatsToTheBitWhereverItsMatrixLies(string name)
    {
        var backend = Backend.Load(name);
        Table table = Table.Random(Loss.Logistic, 301, 90, seed: 1);
        var options = new FitOptions
        {
            Loss = Loss.Logistic,
            LambdaRatio = 0.02,
            Backend = backend,
            Threads = 2,
            Intercept = false,
        };
        double[] entries = table.X.ToColumnMajorArray();
        double[] FitAt(int offset)
        {
            double[] shifted = [.. new double[offset], .. entries];
            var dense = new DenseOperator(shifted.AsMemory(offset), 301, 90, StorageOrder.ColumnMajor);
            return
            [
                .. Lasso.Fit(dense, table.Y, options).Model.Coefficients,
                .. Lasso.Fit(SparseOperator.CopyOf(dense), table.Y, options).Model.Coefficients,
            ];
        }

        double[] first = FitAt(0);
        Assert.All(Enumerable.Range(1, 8), offset => Assert.Equal(first, FitAt(offset)));
    }

    private static double[] On(Backend backend, Func<double[]> compute)
    {
        using var scope = new ComputeScope(threads: 1, backend);
        return compute();
    }

    private static void AssertRunsOn(Backend backend, int threads, Action check)
    {
        using var scope = new ComputeScope(threads, backend);
        long before = BlasLibrary.CallsOnThisThread;
        check();
        if (threads == 1)
            Assert.Equal(backend.Name == "mkl", BlasLibrary.CallsOnThisThread > before);
    }
}
