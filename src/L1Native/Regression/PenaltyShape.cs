namespace L1Native;

/// <summary>
/// How the penalty grows with a coefficient's standardised size u, where t is lambda times its factors.
/// </summary>
public enum PenaltyShape
{
    /// <summary>The lasso's t u.</summary>
    L1,

    /// <summary>The minimax concave penalty: t u - u^2 / (2 G) up to u = G t, and then constant.</summary>
    Mcp,

    /// <summary>
    /// The smoothly clipped absolute deviation: a slope of t up to u = t, which falls in a line to 0 at G t.
    /// </summary>
    Scad,
}
