namespace L1Native.IO;

/// <summary>What a solve reached and cost. The costs follow the order of <see cref="CostNames"/>.</summary>
internal sealed record Measurement(string Name, SolveStatus Status, double Objective, IReadOnlyList<long> Costs)
{
    public const string Bytes = "bytes";

    public static IReadOnlyList<string> CostNames { get; } =
    ["gradients", "hessianVectors", "operatorProducts", "passes", "oracleCalls", "factorizations", "sweeps", Bytes];

    public static long[] CostsOf(WorkCounts work, long bytes) =>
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
}
