namespace L1Native.Bench.Kernels;

/// <summary>Products with a dense matrix in each of its forms, against OpenBLAS on doubles.</summary>
public class DenseProductBenchmarks : ProductBenchmarks
{
    private double[] values = [];
    private DenseOperator doubles = null!;
    private DenseOperator floats = null!;
    private ILinearOperator centred = null!;

    [Params("128x1024", "1000x5000")]
    public string Shape { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        (int rows, int columns, _) = MatrixShape.Parse(Shape);
        values = Inputs.Random(rows * columns);
        float[] rounded = Array.ConvertAll(values, value => (float)value);
        doubles = new DenseOperator(values, rows, columns, StorageOrder.ColumnMajor);
        floats = new DenseOperator(rounded, rows, columns, StorageOrder.ColumnMajor);
        centred = doubles.Centered(Inputs.Random(columns));

        MakeVectors(rows, columns);
        OpenBlas.SetThreads(1);
    }

    [Benchmark(Baseline = true, Description = "OpenBlas")]
    public void OpenBlasGemv()
    {
        if (Adjoint)
            OpenBlas.MultiplyAdjoint(values, Input, Output);
        else
            OpenBlas.Multiply(values, Input, Output);
    }

    [Benchmark]
    public void Doubles() => Multiply(doubles);

    [Benchmark]
    public void Centred() => Multiply(centred);

    [Benchmark]
    public void Floats() => Multiply(floats);
}
