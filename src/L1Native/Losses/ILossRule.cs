namespace L1Native;

/// <summary>
/// A loss's formulas for one vector of rows, with predictions z and targets y. Rules are structs so that the loops
/// around them inline them.
/// </summary>
internal interface ILossRule
{
    V Value<V>(V z, V y)
        where V : struct, ISimd<V>;

    V Slope<V>(V z, V y, out V curvature)
        where V : struct, ISimd<V>;

    /// <summary>Value(z + dz) - Value(z), without that subtraction's cancellation.</summary>
    V Change<V>(V z, V dz, V y)
        where V : struct, ISimd<V>;

    /// <summary>The convex conjugate: the most that slope z - Value(z) can be. A nonconvex loss gives NaN.</summary>
    V Conjugate<V>(V slope, V y)
        where V : struct, ISimd<V>;

    /// <summary>
    /// The least weight that a fully damped model gives a row. The slope and the result include the row's own weight.
    /// </summary>
    V LeastWeight<V>(V z, V y, V slope)
        where V : struct, ISimd<V>;
}
