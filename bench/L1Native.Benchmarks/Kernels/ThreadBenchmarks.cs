using L1Native.Kernels;

namespace L1Native.Benchmarks.Kernels;

public enum Work
{
    DenseProducts,
    SparseProducts,
    Gram,
    Cholesky,
    Dct,
}

/// <summary>Large operations on two threads against one. A product is timed with its adjoint.</summary>
public class ThreadBenchmarks
{
    private Action run = null!;

    [ParamsAllValues]
    public Work Work { get; set; }

    [GlobalSetup]
    public void Setup() =>
        run = Work switch
        {
            Work.DenseProducts => RoundTrip(
                new DenseOperator(Inputs.Random(1000 * 5000), 1000, 5000, StorageOrder.ColumnMajor)
            ),
            Work.SparseProducts => RoundTrip(new SparseOperator(Inputs.Sparse(20_000, 5000, 100))),
            Work.Gram => Gram(20_000, 500),
            Work.Cholesky => Cholesky(2000),
            _ => RoundTrip(EighthOfDct(262_144)),
        };

    [Benchmark(Baseline = true)]
    public void OneThread() => Run(1);

    [Benchmark]
    public void TwoThreads() => Run(2);

    private static CallbackOperator EighthOfDct(int length)
    {
        var random = new Random(1);
        DctRows rows = new DctPlan(length).Select([.. Enumerable.Range(0, length).Where(_ => random.Next(8) == 0)]);
        return new(rows.Count, length, rows.Apply, rows.ApplyAdjoint);
    }

    private static Action RoundTrip(ILinearOperator a)
    {
        double[] x = Inputs.Random(a.Columns),
            y = new double[a.Rows],
            back = new double[a.Columns];
        return () =>
        {
            a.Apply(x, y);
            a.ApplyAdjoint(y, back);
        };
    }

    private static Action Gram(int rows, int columns)
    {
        var a = new DenseOperator(Inputs.Random(rows * columns), rows, columns, StorageOrder.ColumnMajor);
        (ColumnTerm[] terms, double[] weights, double[] gram) = (
            OperatorView.PlainTerms(columns),
            Inputs.Random(rows),
            new double[columns * columns]
        );
        return () => a.Store.Gram(a.ByColumn, terms, 0, weights, gram, columns);
    }

    private static Action Cholesky(int size)
    {
        (CholeskyFactor factor, int[] order) = (new(), [.. Enumerable.Range(0, size)]);
        double[] matrix = Inputs.Random(size * size),
            diagonal = [.. Enumerable.Repeat((double)size, size)];
        return () =>
        {
            factor.Clear();
            factor.Extend(matrix, size, order, diagonal);
        };
    }

    private void Run(int threads)
    {
        using var scope = new ComputeScope(threads, Backend.Managed);
        run();
    }
}
