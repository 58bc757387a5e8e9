namespace L1Native.Tests.Solvers.Auto;

/// <summary>Sweeps crawl on nearly equal columns, and a set that holds them all is too large for a Gram matrix.</summary>
public class CrawlTests
{
    private const int Rows = 6000;
    private const int Sources = 1500;
    private const int Copies = 8;
    private const int Length = 30;

    [Fact]
    public void ACrawlingSetIsChosenAnewAfterOneModel()
    {
        (SparseOperator x, double[] y) = NearCopies(new Random(1));

        FitResult fit = Lasso.Fit(x, y, new FitOptions { Loss = Loss.Logistic, LambdaRatio = 0.1 });

        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.InRange(fit.DualityGap!.Value, 0, 1e-6 * fit.Objective);

        // One unsolved model takes 60 sweeps, and a set that was kept for more of them would take hundreds.
        Assert.InRange(fit.Work.Sweeps, 60, 100 * fit.Iterations);
    }

    private static (SparseOperator X, double[] Y) NearCopies(Random random)
    {
        int[] order = [.. Enumerable.Range(0, Rows)];
        double[] z = new double[Rows];
        List<int> indices = [];
        for (int source = 0; source < Sources; source++)
        {
            random.Shuffle(order);
            int[] rows = [.. order.Take(Length).Order()];
            double effect = 4 * random.NextDouble() - 2;
            foreach (int row in rows)
                z[row] += effect;
            for (int copy = 0; copy < Copies; copy++)
                indices.AddRange(rows);
        }

        int[] pointers = [.. Enumerable.Range(0, Sources * Copies + 1).Select(column => column * Length)];
        double[] values = [.. indices.Select(_ => 1 + 3e-3 * random.NextDouble())];
        double[] y = [.. z.Select(each => random.NextDouble() * (1 + Math.Exp(-each)) < 1 ? 1.0 : 0.0)];
        return (SparseOperator.FromColumns(Rows, Sources * Copies, pointers, [.. indices], values), y);
    }
}
