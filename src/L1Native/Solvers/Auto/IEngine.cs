namespace L1Native;

/// <summary>A fast way to find a step, with no guarantee of its own.</summary>
internal interface IEngine
{
    StepKind Kind { get; }

    /// <summary>Whether the engine has given up on this run, so that another should take over.</summary>
    bool IsSpent => false;

    /// <summary>
    /// Aims from the current point, whose residual is given, and says how far to go. Null if it found no gain.
    /// </summary>
    Proposal? Propose(double residual);

    /// <summary>Ends a search that is <see cref="Proposal.Underway"/>, and aims at what it has found so far.</summary>
    Proposal? ProposeNow() => null;
}
