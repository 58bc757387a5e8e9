using L1Native.Kernels;

namespace L1Native.Bench.Kernels;

/// <summary>
/// Weighted Gram matrices of centred, scaled columns in shuffled order, against OpenBLAS's plain A'A.
/// </summary>
public class GramBenchmarks
{
    // Any centre and scale cost the same, as long as they are not 0 and 1.
    private const double Centre = 0.5;
    private const double Scale = 2;

    private double[] values = [];
    private double[] weights = [];
    private double[] gram = [];
    private DenseOperator byColumn = null!;
    private DenseOperator byRow = null!;
    private ColumnTerm[] terms = [];
    private Backend native = null!;

    [Params("4601x57", "20000x500", "1000x900")]
    public string Shape { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        (int rows, int columns, _) = MatrixShape.Parse(Shape);
        values = Inputs.Random(rows * columns);
        weights = Inputs.Random(rows);
        gram = new double[columns * columns];
        byColumn = new(values, rows, columns, StorageOrder.ColumnMajor);
        byRow = new(values, rows, columns, StorageOrder.RowMajor);

        terms = [.. Enumerable.Range(0, columns).Select(j => new ColumnTerm(j, Centre, Scale))];
        new Random(Seed: 1).Shuffle(terms);

        native = Inputs.NativeBackend();
        OpenBlas.SetThreads(1);
    }

    [Benchmark(Baseline = true)]
    public void OpenBlasSyrk() => OpenBlas.Gram(values, byColumn.Rows, byColumn.Columns, gram);

    [Benchmark]
    public void ColumnMajor() => Gram(byColumn, from: 0, Backend.Managed);

    [Benchmark]
    public void RowMajor() => Gram(byRow, from: 0, Backend.Managed);

    [Benchmark]
    public void NativeBackend() => Gram(byColumn, from: 0, native);

    [Benchmark]
    public void AppendOne() => Gram(byColumn, from: terms.Length - 1, Backend.Managed);

    [Benchmark]
    public void AppendTen() => Gram(byColumn, from: terms.Length - 10, Backend.Managed);

    [Benchmark]
    public void AppendTenRowMajor() => Gram(byRow, from: terms.Length - 10, Backend.Managed);

    [Benchmark]
    public void MomentsColumnMajor() => Moments(byColumn);

    [Benchmark]
    public void MomentsRowMajor() => Moments(byRow);

    private void Gram(DenseOperator a, int from, Backend backend)
    {
        using var scope = new ComputeScope(threads: 1, backend);
        a.Store.Gram(a.ByColumn, terms, from, weights, gram, terms.Length);
    }

    private void Moments(DenseOperator a)
    {
        using var scope = new ComputeScope(threads: 1);
        using var even = new Scratch(a.Rows);
        even.Span.Fill(1.0 / a.Rows);
        a.Store.Moments(a.ByColumn, even.Span, gram.AsSpan(0, a.Columns), gram.AsSpan(a.Columns, a.Columns));
    }
}
