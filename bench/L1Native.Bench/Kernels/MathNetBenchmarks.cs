using L1Native.Kernels;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Bench.Kernels;

/// <summary>
/// Our dense product and Gram matrix against each Math.NET provider that loads. A build with -p:UseMkl=true adds its
/// MKL provider.
/// </summary>
public class MathNetBenchmarks
{
    private const int Rows = 2000;
    private const int Columns = 200;

    private readonly double[] values = Inputs.Random(Rows * Columns);
    private readonly double[] weights = Inputs.Random(Rows);
    private readonly Vector<double> input = Vector<double>.Build.Dense(Inputs.Random(Columns));
    private readonly Vector<double> output = Vector<double>.Build.Dense(Rows);
    private readonly Matrix<double> gram = Matrix<double>.Build.Dense(Columns, Columns);
    private readonly ColumnTerm[] terms = OperatorView.PlainTerms(Columns);
    private Matrix<double> theirs = null!;
    private DenseOperator ours = null!;

    public static string[] Providers => Control.TryUseNativeMKL() ? ["managed", "mkl"] : ["managed"];

    [ParamsSource(nameof(Providers))]
    public string Provider { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        if (Provider == "mkl")
            Control.UseNativeMKL();
        else
            Control.UseManaged();
        Control.UseSingleThread();

        theirs = Matrix<double>.Build.Dense(Rows, Columns, values);
        ours = new(values, Rows, Columns, StorageOrder.ColumnMajor);
    }

    [Benchmark(Baseline = true), BenchmarkCategory("Product")]
    public void MathNetProduct() => theirs.Multiply(input, output);

    [Benchmark, BenchmarkCategory("Product")]
    public void Product()
    {
        using var scope = new ComputeScope(threads: 1, Backend.Managed);
        ours.Apply(input.AsArray(), output.AsArray());
    }

    [Benchmark(Baseline = true), BenchmarkCategory("Gram")]
    public void MathNetGram() => theirs.TransposeThisAndMultiply(theirs, gram);

    [Benchmark, BenchmarkCategory("Gram")]
    public void Gram()
    {
        using var scope = new ComputeScope(threads: 1, Backend.Managed);
        ours.Store.Gram(ours.ByColumn, terms, 0, weights, gram.AsColumnMajorArray(), Columns);
    }
}
