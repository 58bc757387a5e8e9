namespace L1Native;

/// <summary>The work that a solve has done. Unlike its time, this is the same from run to run.</summary>
public readonly record struct WorkCounts
{
    /// <summary>Evaluations of the whole gradient.</summary>
    public long Gradients { get; internal init; }

    /// <summary>Hessian-vector products.</summary>
    public long HessianVectors { get; internal init; }

    /// <summary>Products with A, its transpose or some of its columns, line searches included.</summary>
    public long OperatorProducts { get; internal init; }

    /// <summary>Those products, and other passes, that may read the whole of A.</summary>
    public long Passes { get; internal init; }

    /// <summary>Calls of the eigenvalue oracle.</summary>
    public long OracleCalls { get; internal init; }

    /// <summary>Cholesky factorisations from scratch. Updates of one are not counted.</summary>
    public long Factorizations { get; internal init; }

    /// <summary>Sweeps of coordinate descent.</summary>
    public long Sweeps { get; internal init; }
}

/// <summary>The running counts of one solve.</summary>
internal sealed class WorkCounter
{
    public long Gradients,
        HessianVectors,
        OperatorProducts,
        Passes,
        OracleCalls,
        Factorizations,
        Sweeps;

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

    public void CountProduct(bool whole)
    {
        OperatorProducts++;
        if (whole)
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
