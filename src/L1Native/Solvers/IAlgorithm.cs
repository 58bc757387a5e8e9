namespace L1Native;

/// <summary>A step that was taken, or the reason why none can be.</summary>
internal readonly record struct Move(StepKind Kind, SolveStatus? Failure)
{
    public static implicit operator Move(StepKind kind) => new(kind, null);

    public static implicit operator Move(SolveStatus failure) => new(default, failure);
}

/// <summary>An algorithm supplies its test and its step. <see cref="Solver"/> owns limits, cancellation and callbacks.</summary>
internal interface IAlgorithm
{
    /// <summary>Called before each run. The point and the penalty may have changed since the last.</summary>
    void Begin() { }

    /// <summary>The certificate, if the current point is an answer. <paramref name="trueResidual"/> is that point's.</summary>
    Certificate? Examine(double trueResidual);

    /// <summary>Moves on from a point that <see cref="Examine"/> has just refused.</summary>
    Move Step();
}
