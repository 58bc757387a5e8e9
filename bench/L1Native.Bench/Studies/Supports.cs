namespace L1Native.Bench.Studies;

/// <summary>
/// The cost of one sparse lasso as its support grows. A limit inside the solver would show as a cliff.
/// </summary>
public static class Supports
{
    /// <summary>The search for a support looks between this share of lambdaMax and 1.</summary>
    private const double LeastRatio = 1e-3;

    /// <summary>A support within this share of the wanted size is close enough.</summary>
    private const double SizeTolerance = 0.03;

    /// <summary>This many halvings find the ratio to a few parts in a thousand.</summary>
    private const int MostHalvings = 12;

    private static readonly int[] Sizes = [1000, 3000, 5000, 10_000, 50_000];

    public static void Print(Effort effort)
    {
        int shrinkage = effort.Pick(quick: 20, full: 1);
        Design full = LargeWorkloads.ManyColumns;
        Design design = effort.Pick(
            Design.Sparse(full.Rows / shrinkage, full.Columns / shrinkage, perColumn: 20),
            full
        );
        Workload lasso = LargeWorkloads.Unstandardised(Workload.Fit("lasso", design, Loss.Squared, ratio: 1));

        string header = "Support | Lambda ratio | Passes | Sweeps | ms | ms for each pass";
        var table = Table.Saved("supports", effort, header);
        foreach (int size in Sizes)
        {
            Workload fit = WithSupport(lasso, size / shrinkage);
            RunReport report = fit.Run();
            double seconds = Timing.Fastest(rounds: 2, budget: effort.Pick(quick: 0, full: 1), fit.Finish);
            table.Row(
                report.Nonzeros,
                fit.Options.LambdaRatio,
                report.Work.Passes,
                report.Work.Sweeps,
                Units.Milliseconds(seconds),
                Units.Milliseconds(seconds / report.Work.Passes)
            );
        }
    }

    /// <summary>The same fit at a lambda that gives about this many nonzeros, which is found by bisection.</summary>
    public static Workload WithSupport(Workload fit, int size)
    {
        double low = LeastRatio;
        double high = 1;
        for (int halving = 0; halving < MostHalvings; halving++)
        {
            double ratio = Math.Sqrt(low * high);
            fit = fit.With(options => options with { LambdaRatio = ratio });
            int nonzeros = fit.Run().Nonzeros;
            if (Math.Abs(nonzeros - size) <= SizeTolerance * size)
                break;

            if (nonzeros > size)
                low = ratio;
            else
                high = ratio;
        }

        return fit;
    }
}
