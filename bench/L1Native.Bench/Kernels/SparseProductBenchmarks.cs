using CSparse.Double;

namespace L1Native.Bench.Kernels;

/// <summary>Products with a matrix of compressed columns, against CSparse's on the same arrays.</summary>
public class SparseProductBenchmarks : ProductBenchmarks
{
    private SparseMatrix matrix = null!;
    private SparseOperator ours = null!;

    /// <summary>Rows, columns, and the mean number of entries in a column.</summary>
    [Params("5000x100000x2", "5000x50000x8", "4000x5000x100", "20000x5000x100")]
    public string Shape { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        matrix = Inputs.Sparse(MatrixShape.Parse(Shape));
        ours = new SparseOperator(matrix);
        MakeVectors(ours.Rows, ours.Columns);
    }

    [Benchmark(Baseline = true)]
    public void CSparse()
    {
        if (Adjoint)
            matrix.TransposeMultiply(Input, Output);
        else
            matrix.Multiply(Input, Output);
    }

    [Benchmark]
    public void Ours() => Multiply(ours);
}
