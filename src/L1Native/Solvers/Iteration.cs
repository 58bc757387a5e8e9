namespace L1Native;

/// <summary>How a step was found. Later versions may add kinds.</summary>
public enum StepKind
{
    /// <summary>The paper's proximal gradient step.</summary>
    ProximalGradient,

    /// <summary>An approximate solution from Capped CG.</summary>
    NewtonCg,

    /// <summary>A direction of negative curvature from Capped CG.</summary>
    NewtonCgCurvature,

    /// <summary>A direction of negative curvature from the eigenvalue oracle.</summary>
    NegativeCurvature,

    /// <summary>Coordinate descent and Newton steps on a working set of columns.</summary>
    WorkingSet,

    /// <summary>The primal-dual iteration.</summary>
    PrimalDual,

    /// <summary>A proximal-point step, by Newton's method on its dual.</summary>
    DualNewton,

    /// <summary>A Newton step on the true Hessian, projected onto the orthant.</summary>
    OrthantNewton,

    /// <summary>
    /// A burst of accelerated proximal gradient steps. <see cref="QuasiNewton"/> has taken its place.
    /// </summary>
    AcceleratedGradient,

    /// <summary>A move that keeps every prediction, and sheds entries from a support larger than the rows.</summary>
    NullSpace,

    /// <summary>An L-BFGS step, projected onto the orthant.</summary>
    QuasiNewton,
}

/// <summary>The state after one step.</summary>
public readonly record struct Iteration
{
    /// <summary>The steps taken so far at this lambda, this one included.</summary>
    public long Number { get; internal init; }

    /// <summary>How the step was found.</summary>
    public StepKind Step { get; internal init; }

    /// <summary>The weight of the penalty.</summary>
    public double Lambda { get; internal init; }

    /// <summary>The objective, penalty included.</summary>
    public double Objective { get; internal init; }

    /// <summary>The distance from stationarity.</summary>
    public Residuals Residuals { get; internal init; }

    /// <summary>The number of entries that are not 0.</summary>
    public int Nonzeros { get; internal init; }

    /// <summary>The work so far.</summary>
    public WorkCounts Work { get; internal init; }

    /// <summary>The time since the call began.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>
    /// The point, which the next step overwrites. Empty in a regression fit, whose solver works in other units.
    /// </summary>
    public ReadOnlyMemory<double> Point { get; internal init; }
}
