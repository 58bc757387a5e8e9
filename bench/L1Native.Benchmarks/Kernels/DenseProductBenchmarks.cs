namespace L1Native.Benchmarks.Kernels;

public class DenseProductBenchmarks : ProductBenchmarks
{
    private double[] values = [];
    private DenseOperator doubles = null!,
        floats = null!;
    private ILinearOperator centred = null!;

    [Params("128x1024", "1000x5000")]
    public string Shape { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        (int rows, int columns) = (Inputs.Sizes(Shape)[0], Inputs.Sizes(Shape)[1]);
        values = Inputs.Random(rows * columns);
        doubles = new DenseOperator(values, rows, columns, StorageOrder.ColumnMajor);
        floats = new DenseOperator(
            Array.ConvertAll(values, value => (float)value),
            rows,
            columns,
            StorageOrder.ColumnMajor
        );
        centred = doubles.Centered(Inputs.Random(columns));
        MakeVectors(rows, columns);
        Peers.SetThreads(1);
    }

    [Benchmark(Baseline = true)]
    public void OpenBlas() =>
        Peers.Gemv(
            Peers.ColumnMajor,
            Adjoint ? Peers.Transposed : Peers.Plain,
            doubles.Rows,
            doubles.Columns,
            1,
            values,
            doubles.Rows,
            Input,
            1,
            0,
            Output,
            1
        );

    [Benchmark]
    public void Doubles() => Multiply(doubles);

    [Benchmark]
    public void Centred() => Multiply(centred);

    [Benchmark]
    public void Floats() => Multiply(floats);
}
