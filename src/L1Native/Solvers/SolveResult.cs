using static System.FormattableString;

namespace L1Native;

/// <summary>Why a solver stopped.</summary>
public enum SolveStatus
{
    /// <summary>The duality gap proves the point, or else it meets the tolerance.</summary>
    Converged,

    /// <summary>It took as many steps as it may.</summary>
    IterationLimit,

    /// <summary>It ran out of time.</summary>
    TimeLimit,

    /// <summary>The cancellation token fired.</summary>
    Cancelled,

    /// <summary>
    /// No step gains more than rounding noise: the tolerance is too tight, the data's range leaves too few digits for a
    /// proof, or a derivative is wrong.
    /// </summary>
    Stalled,

    /// <summary>The objective or a derivative is NaN or infinite.</summary>
    NonFinite,

    /// <summary>No finite minimiser exists, as with separable labels at lambda 0.</summary>
    Unbounded,
}

/// <summary>What a solver reached, and what it cost.</summary>
public abstract class SolveReport
{
    private protected SolveReport(Outcome outcome) => Outcome = outcome;

    /// <summary>Why it stopped. Whatever the reason, the point reported is the best found.</summary>
    public SolveStatus Status => Outcome.Status;

    /// <summary>The objective, penalty included.</summary>
    public double Objective => Outcome.Objective;

    /// <summary>The weight of the penalty.</summary>
    public double Lambda => Outcome.Lambda;

    /// <summary>The number of coefficients that are not 0, without any intercept.</summary>
    public int Nonzeros => Outcome.Nonzeros;

    /// <summary>
    /// The distance from stationarity, in the tolerance's units. They are NaN if a deadline cut short the pass over the
    /// data that would have measured them.
    /// </summary>
    public Residuals Residuals => Outcome.Residuals;

    /// <summary>The true residual before the first step at this lambda, where that is known.</summary>
    public double? FirstResidual => Outcome.FirstResidual;

    /// <summary>The tolerance that was used, or the residual at which the duality gap ended the solve.</summary>
    public double Tolerance => Outcome.Tolerance;

    /// <summary>What has been shown about the point.</summary>
    public Certificate Certificate => Outcome.Certificate;

    /// <summary>
    /// A proved bound on how far <see cref="Objective"/> is above the true minimum, whatever the status. It is null at
    /// lambda 0, and where the loss is not convex or has no known conjugate.
    /// </summary>
    public double? DualityGap => Outcome.Gap;

    /// <summary>The steps taken at this lambda.</summary>
    public long Iterations => Outcome.Iterations;

    /// <summary>The work done from the start of the call.</summary>
    public WorkCounts Work => Outcome.Work;

    /// <summary>The time from the start of the call.</summary>
    public TimeSpan Elapsed => Outcome.Elapsed;

    /// <summary>
    /// What the caller should know, in whole sentences: for one, each option that was set but had no effect.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    internal Outcome Outcome { get; set; }

    /// <summary>The status, lambda, objective, size of the support, evidence and cost, on one line.</summary>
    public override string ToString()
    {
        string evidence = DualityGap is double gap
            ? Invariant($"gap {gap:G2}")
            : Invariant($"residual {Residuals.Subgradient:G2}, certificate {Certificate.Kind}");
        return Invariant($"{Status} at lambda {Lambda:G4}: objective {Objective:G7}, nonzeros {Nonzeros}, {evidence}, ")
            + Invariant($"iterations {Iterations}, {Elapsed.TotalSeconds:G3} s");
    }
}

/// <summary>The answer of <see cref="L1Solver"/>.</summary>
public sealed class SolveResult : SolveReport
{
    internal SolveResult(Outcome outcome, double[] point)
        : base(outcome) => Point = point;

    /// <summary>The best x found.</summary>
    public ReadOnlyMemory<double> Point { get; }
}
