namespace L1Native.Bench.Scaling;

internal enum ScalingBenchmark
{
    Dense,
    Sparse,
    Ranks,
}

/// <summary>Measures large and distributed fits by the published tool, and fails if one misses its limit.</summary>
internal sealed class ScalingSuite(string tool, string disk, Effort effort)
{
    public int Run(ScalingBenchmark benchmark, string denseOrder)
    {
        using var folder = new DataFolder(disk);
        try
        {
            bool passed = benchmark switch
            {
                ScalingBenchmark.Dense => new LargeFits(tool, folder.Path, effort).FitDense(denseOrder),
                ScalingBenchmark.Sparse => new LargeFits(tool, folder.Path, effort).FitSparse(),
                _ => new RankFits(tool, folder.Path, effort).Compare(),
            };
            if (passed)
                return ExitCode.Passed;

            Console.Error.WriteLine("A fit missed its limit, or gave a wrong answer.");
        }
        catch (BenchmarkException error)
        {
            Console.Error.WriteLine(error.Message);
        }

        return ExitCode.Failed;
    }
}

/// <summary>A benchmark cannot go on, for a reason that the message gives in full.</summary>
internal sealed class BenchmarkException(string message) : Exception(message);
