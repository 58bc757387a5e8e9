using L1Native.Kernels;

namespace L1Native.Benchmarks.Kernels;

public class CholeskyBenchmarks
{
    private readonly CholeskyFactor factor = new();
    private double[] matrix = [],
        diagonal = [],
        rightSide = [],
        solution = [];
    private int[] order = [];
    private Backend native = null!;

    [Params(30, 128, 500, 2000)]
    public int Order { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        (matrix, rightSide, solution) = (Inputs.Random(Order * Order), Inputs.Random(Order), new double[Order]);
        (diagonal, order) = ([.. Enumerable.Repeat((double)Order, Order)], [.. Enumerable.Range(0, Order)]);
        for (int i = 0; i < matrix.Length; i++)
            matrix[i] = matrix[i % Order * Order + i / Order];
        native = Backend.Available()[1];
        Factor();
    }

    [Benchmark(Baseline = true)]
    public void NativeBackend()
    {
        factor.Clear();
        Extend(native);
    }

    [Benchmark]
    public void Factor()
    {
        factor.Clear();
        Extend(Backend.Managed);
    }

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

    private void Extend(Backend backend)
    {
        using var scope = new ComputeScope(threads: 1, backend);
        if (!factor.Extend(matrix, Order, order, diagonal))
            throw new InvalidOperationException("The matrix is not positive definite.");
    }
}
