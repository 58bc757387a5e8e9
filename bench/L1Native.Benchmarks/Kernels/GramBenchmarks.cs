using L1Native.Kernels;

namespace L1Native.Benchmarks.Kernels;

/// <summary>Weighted Gram matrices of centred, scaled columns in shuffled order, against OpenBLAS's plain A'A.</summary>
public class GramBenchmarks
{
    private double[] values = [],
        weights = [],
        gram = [];
    private DenseOperator byColumn = null!,
        byRow = null!;
    private ColumnTerm[] terms = [];
    private Backend native = null!;

    [Params("4601x57", "20000x500", "1000x900")]
    public string Shape { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        (int rows, int columns) = (Inputs.Sizes(Shape)[0], Inputs.Sizes(Shape)[1]);
        (values, weights, gram) = (Inputs.Random(rows * columns), Inputs.Random(rows), new double[columns * columns]);
        (byColumn, byRow) = (
            new(values, rows, columns, StorageOrder.ColumnMajor),
            new(values, rows, columns, StorageOrder.RowMajor)
        );
        terms = [.. Enumerable.Range(0, columns).Select(j => new ColumnTerm(j, 0.5, 2))];
        new Random(1).Shuffle(terms);
        native = Backend.Available()[1];
        Peers.SetThreads(1);
    }

    [Benchmark(Baseline = true)]
    public void OpenBlasSyrk() =>
        Peers.Syrk(
            Peers.ColumnMajor,
            Peers.Lower,
            Peers.Transposed,
            terms.Length,
            weights.Length,
            1,
            values,
            weights.Length,
            0,
            gram,
            terms.Length
        );

    [Benchmark]
    public void ColumnMajor() => Gram(byColumn, 0, Backend.Managed);

    [Benchmark]
    public void RowMajor() => Gram(byRow, 0, Backend.Managed);

    [Benchmark]
    public void NativeBackend() => Gram(byColumn, 0, native);

    [Benchmark]
    public void AppendOne() => Gram(byColumn, terms.Length - 1, Backend.Managed);

    [Benchmark]
    public void AppendTen() => Gram(byColumn, terms.Length - 10, Backend.Managed);

    [Benchmark]
    public void AppendTenRowMajor() => Gram(byRow, terms.Length - 10, Backend.Managed);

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
