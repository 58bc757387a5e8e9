namespace L1Native;

/// <summary>A step along the aimed direction.</summary>
/// <param name="Step">Its length, as a multiple of the direction.</param>
/// <param name="Gain">The least that the objective falls by.</param>
/// <param name="Predicted">What the gradient alone predicts for that fall.</param>
internal readonly record struct Proposal(double Step, double Gain, double Predicted)
{
    /// <summary>
    /// No step yet: the engine has paused so that its work can be seen, and must be asked again next.
    /// </summary>
    public static Proposal Underway => default;

    public bool IsUnderway => Step == 0;
}
