using L1Native.Kernels;

namespace L1Native.Bench.Kernels;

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
            Work.DenseProducts => RoundTrip(Dense(rows: 1000, columns: 5000)),
            Work.SparseProducts => RoundTrip(Sparse(new(Rows: 20_000, Columns: 5000, MeanEntries: 100))),
            Work.Gram => Gram(Dense(rows: 20_000, columns: 500)),
            Work.Cholesky => Cholesky(size: 2000),
            _ => RoundTrip(EighthOfDct(length: 262_144)),
        };

    [Benchmark(Baseline = true)]
    public void OneThread() => Run(threads: 1);

    [Benchmark]
    public void TwoThreads() => Run(threads: 2);

    private static DenseOperator Dense(int rows, int columns) =>
        new(Inputs.Random(rows * columns), rows, columns, StorageOrder.ColumnMajor);

    private static SparseOperator Sparse(MatrixShape shape) => new(Inputs.Sparse(shape));

    private static CallbackOperator EighthOfDct(int length)
    {
        var random = new Random(Seed: 1);
        DctRows rows = new DctPlan(length).Select([.. Enumerable.Range(0, length).Where(_ => random.Next(8) == 0)]);
        return new(rows.Count, length, rows.Apply, rows.ApplyAdjoint);
    }

    private static Action RoundTrip(ILinearOperator a)
    {
        double[] x = Inputs.Random(a.Columns);
        double[] y = new double[a.Rows];
        double[] back = new double[a.Columns];
        return () =>
        {
            a.Apply(x, y);
            a.ApplyAdjoint(y, back);
        };
    }

    private static Action Gram(DenseOperator a)
    {
        ColumnTerm[] terms = OperatorView.PlainTerms(a.Columns);
        double[] weights = Inputs.Random(a.Rows);
        double[] gram = new double[a.Columns * a.Columns];
        return () => a.Store.Gram(a.ByColumn, terms, 0, weights, gram, terms.Length);
    }

    private static Action Cholesky(int size)
    {
        var factor = new CholeskyFactor();
        int[] order = [.. Enumerable.Range(0, size)];
        double[] matrix = Inputs.Random(size * size);
        double[] diagonal = [.. Enumerable.Repeat((double)size, size)];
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
