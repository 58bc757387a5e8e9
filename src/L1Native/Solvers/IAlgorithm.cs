namespace L1Native;

/// <summary>A step that was taken, or the status to stop with because none can be.</summary>
internal readonly record struct Move(StepKind Kind, SolveStatus? Stop, Certificate Certificate = default)
{
    public static implicit operator Move(StepKind kind) => new(kind, null);

    public static implicit operator Move(SolveStatus stop) => new(default, stop);

    public static implicit operator Move(Certificate certificate) => new(default, SolveStatus.Converged, certificate);
}

/// <summary>
/// An algorithm supplies its test and its step. <see cref="Solver"/> owns the limits, cancellation and callbacks.
/// </summary>
internal interface IAlgorithm
{
    /// <summary>Called before each run. The point and the penalty may have changed since the last.</summary>
    void Begin(SolveRequest request) { }

    /// <summary>The certificate, if the current point is an answer. Its true residual is given.</summary>
    Certificate? Examine(double trueResidual);

    /// <summary>The duality gap at the current point, if <see cref="Examine"/> has just measured it.</summary>
    double? KnownGap => null;

    /// <summary>Moves on from a point that <see cref="Examine"/> has just refused.</summary>
    Move Step();

    /// <summary>A limit has ended the run: takes any gain that an unfinished search has found.</summary>
    void CutShort() { }
}
