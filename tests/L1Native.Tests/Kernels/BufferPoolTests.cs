using L1Native.Kernels;

namespace L1Native.Tests.Kernels;

public class BufferPoolTests
{
    private const int Length = 50_000;

    [Fact]
    public void AnArrayIsLentOnceUntilItIsReclaimedAndThenComesBackCleared()
    {
        var pool = new BufferPool();
        using var scope = new ComputeScope(ComputeScope.Current with { Pool = pool });
        double[] first = BufferPool.Zeros<double>(Length);
        double[] second = BufferPool.Zeros<double>(Length);
        Assert.NotSame(first, second);
        first[7] = 1;
        second[7] = 1;

        pool.Reclaim();

        Assert.Equal(Length - 1, BufferPool.Zeros<double>(Length - 1).Length);
        double[] again = BufferPool.Zeros<double>(Length);
        Assert.Same(first, again);
        Assert.Equal(0, again[7]);
        Assert.Same(second, BufferPool.Zeros<double>(Length));
    }

    [Fact]
    public void ACallFromInsideAFoldSharesNothingWithIt()
    {
        var pool = new BufferPool();
        using var scope = new ComputeScope(ComputeScope.Current with { Pool = pool });
        var problem = Problem.Generate(4096, 10, 20, seed: 1, nu: 1, lambdaRatio: 0.3);
        SolveResult result = L1Solver.Minimize(problem);
        double[] point = result.Point.ToArray();

        pool.Reclaim();
        for (int taken = 0; taken < 20; taken++)
            BufferPool.Zeros<double>(point.Length).AsSpan().Fill(1);

        Assert.Equal(point, result.Point.ToArray());
    }

    [Fact]
    public void MoreFoldsOfALargeFitTakeLittleMoreMemory()
    {
        var random = new Random(1);
        double[][] x =
        [
            .. Enumerable.Range(0, 150_000).Select(_ => new[] { random.NextDouble(), random.NextDouble() }),
        ];
        double[] y = Array.ConvertAll(x, row => random.NextDouble() < row[0] ? 1.0 : 0);
        long BytesFor(int folds)
        {
            var options = new FitOptions
            {
                Loss = Loss.Logistic,
                Folds = folds,
                PathCount = 3,
                MinRatio = 0.1,
                Threads = 1,
            };
            long before = GC.GetAllocatedBytesForCurrentThread();
            Lasso.Fit(x, y, options);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(BytesFor(folds: 12), 0, 1.5 * BytesFor(folds: 4));
    }
}
