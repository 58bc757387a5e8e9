namespace L1Native;

/// <summary>What one run of a <see cref="Solver"/> is asked to do.</summary>
/// <param name="Method">The algorithm.</param>
/// <param name="Lambda">It is only reported: the objective already has its penalty.</param>
/// <param name="Tolerance">
/// The automatic solver asks for the tolerance again whenever it meets it, so that may depend on the point.
/// </param>
internal readonly record struct SolveRequest(Method Method, double Lambda, Func<double> Tolerance)
{
    /// <summary>Null for the method's default.</summary>
    public long? MaxIterations { get; init; }

    public Action<Iteration>? OnIteration { get; init; }

    /// <summary>If set, the automatic solver stops on a duality gap.</summary>
    public GapRequest? Proof { get; init; }

    /// <summary>
    /// Whether the outcome should have its duality gap, where there is one, whatever the solve stops on.
    /// </summary>
    public bool ReportsGap { get; init; }
}
