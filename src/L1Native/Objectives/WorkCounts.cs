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
