namespace L1Native;

/// <summary>Asks the automatic solver to stop on a duality gap. All figures are in the solver's units.</summary>
/// <param name="Share">The most that the gap may be, as a share of the objective.</param>
internal sealed record GapRequest(double Share)
{
    /// <summary>The relative error in the objective that a solve proves, unless the caller asks for another.</summary>
    public const double DefaultShare = 1e-6;

    /// <summary>A part of the objective that the solver does not see.</summary>
    public double Constant { get; init; }

    /// <summary>The least that the loss can be, with that constant.</summary>
    public required double LeastLoss { get; init; }

    /// <summary>The least weight of any penalised coordinate.</summary>
    public required double WeakestPenalty { get; init; }

    /// <summary>A residual this small may be rounding, so only a few more steps are tried beyond it.</summary>
    public double LeastResidual { get; init; }

    /// <summary>
    /// Whether the tolerance must be met as well. On a small problem its further digits are nearly free.
    /// </summary>
    public bool KeepsTolerance { get; init; }

    /// <summary>Whether a proved point must also have no more entries than there are rows, where that gains.</summary>
    public bool ShedsSurplus { get; init; }
}
