namespace L1Native;

/// <summary>The running <see cref="WorkCounts"/> of one solve.</summary>
internal sealed class WorkCounter
{
    public long Gradients { get; set; }

    public long HessianVectors { get; set; }

    public long OperatorProducts { get; set; }

    public long Passes { get; set; }

    public long OracleCalls { get; set; }

    public long Factorizations { get; set; }

    public long Sweeps { get; set; }

    public WorkCounts Counts =>
        new()
        {
            Gradients = Gradients,
            HessianVectors = HessianVectors,
            OperatorProducts = OperatorProducts,
            Passes = Passes,
            OracleCalls = OracleCalls,
            Factorizations = Factorizations,
            Sweeps = Sweeps,
        };

    /// <summary>Counts a product that may read the whole operator.</summary>
    public void CountPass()
    {
        OperatorProducts++;
        Passes++;
    }

    public void Add(WorkCounter other)
    {
        Gradients += other.Gradients;
        HessianVectors += other.HessianVectors;
        OperatorProducts += other.OperatorProducts;
        Passes += other.Passes;
        OracleCalls += other.OracleCalls;
        Factorizations += other.Factorizations;
        Sweeps += other.Sweeps;
    }
}
