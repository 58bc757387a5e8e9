using L1Native.Kernels;

namespace L1Native.Bench.Kernels;

/// <summary>Factors, updates and solves, against the factorisation of the first native back end.</summary>
public class CholeskyBenchmarks
{
    private readonly CholeskyFactor factor = new();
    private double[] matrix = [];
    private double[] diagonal = [];
    private double[] rightSide = [];
    private double[] solution = [];
    private int[] order = [];
    private Backend native = null!;

    [Params(30, 128, 500, 2000)]
    public int Order { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        // A diagonal as large as the order makes a symmetric matrix of entries within 1 positive definite.
        matrix = Inputs.Random(Order * Order);
        for (int i = 0; i < matrix.Length; i++)
            matrix[i] = matrix[i % Order * Order + i / Order];
        diagonal = [.. Enumerable.Repeat((double)Order, Order)];
        order = [.. Enumerable.Range(0, Order)];

        rightSide = Inputs.Random(Order);
        solution = new double[Order];
        native = Inputs.NativeBackend();
        Factor();
    }

    [Benchmark(Baseline = true)]
    public void NativeBackend() => FactorOn(native);

    [Benchmark]
    public void Factor() => FactorOn(Backend.Managed);

    /// <summary>Moves the middle variable to the end.</summary>
    [Benchmark]
    public void RemoveAndAppend()
    {
        int moved = order[Order / 2];
        order.AsSpan(Order / 2 + 1).CopyTo(order.AsSpan(Order / 2));
        order[^1] = moved;
        factor.Remove(Order / 2);
        Extend(Backend.Managed);
    }

    [Benchmark]
    public void Solve()
    {
        rightSide.CopyTo(solution, 0);
        factor.Solve(solution);
    }

    public void FactorOn(Backend backend)
    {
        factor.Clear();
        Extend(backend);
    }

    private void Extend(Backend backend)
    {
        using var scope = new ComputeScope(threads: 1, backend);
        bool isPositiveDefinite = factor.Extend(matrix, Order, order, diagonal);
        if (!isPositiveDefinite)
            throw new InvalidOperationException("The matrix is not positive definite.");
    }
}
