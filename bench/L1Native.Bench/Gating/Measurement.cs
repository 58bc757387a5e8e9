namespace L1Native.Bench.Gating;

/// <summary>What a workload reaches and costs. The costs follow the order of <see cref="CostNames"/>.</summary>
public sealed record Measurement(string Name, SolveStatus Status, double Objective, IReadOnlyList<long> Costs)
{
    public static IReadOnlyList<string> CostNames { get; } =
    ["gradients", "hessianVectors", "products", "passes", "oracleCalls", "factorizations", "sweeps", "bytes"];

    public static Measurement Take(Workload workload)
    {
        // The first run makes the data and fills the solver's pools.
        RunReport report = workload.Run();
        long bytes = Timing.Allocated(() => workload.Run());

        WorkCounts work = report.Work;
        long[] costs =
        [
            work.Gradients,
            work.HessianVectors,
            work.OperatorProducts,
            work.Passes,
            work.OracleCalls,
            work.Factorizations,
            work.Sweeps,
            bytes,
        ];
        return new(workload.Name, report.Status, report.Objective, costs);
    }
}
