using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The proximal map of a whole <see cref="Penalty"/>, smooth piece included, for one step length. It works on one
/// vector of coordinates at a time, so that an engine can fuse it into a loop of its own.
/// </summary>
/// <param name="weights">The weights of the l1 norm.</param>
/// <param name="ridge">The smooth piece's curvatures, or nothing.</param>
/// <param name="box">The bounds, if there are any.</param>
/// <param name="length">The step length.</param>
/// <param name="evenWeight">The weight that all coordinates share, which spares reading them, or NaN.</param>
internal readonly ref struct ProximalMap(
    ReadOnlySpan<double> weights,
    ReadOnlySpan<double> ridge,
    Box? box,
    double length,
    double evenWeight
)
{
    private readonly ref double weights = ref Simd.Start(weights, 0);
    private readonly ref double ridge = ref Simd.Start(ridge, 0);
    private readonly ref double lower = ref Simd.Start(box is null ? default : box.Lower, 0);
    private readonly ref double upper = ref Simd.Start(box is null ? default : box.Upper, 0);
    private readonly double length = length;
    private readonly double stiffness = 1 / length;
    private readonly double evenThreshold = evenWeight * length;
    private readonly bool isEven = !double.IsNaN(evenWeight);
    private readonly bool hasRidge = !ridge.IsEmpty;
    private readonly bool hasBounds = box is not null;

    /// <summary>The image of a point, at coordinate i and those that follow it in the vector.</summary>
    [MethodImpl(Simd.Inline)]
    public V At<V>(nint i, V point)
        where V : struct, ISimd<V>
    {
        V threshold = isEven ? V.Of(evenThreshold) : V.Of(length) * V.Load(ref weights, i);
        V shrunk = SimdMath.SoftThreshold(point, threshold);
        V free = hasRidge ? shrunk / V.Fma(V.Of(length), V.Load(ref ridge, i), V.Of(1)) : shrunk;
        return hasBounds ? V.Min(V.Max(free, V.Load(ref lower, i)), V.Load(ref upper, i)) : free;
    }

    /// <summary>
    /// The proximal step from x for a gradient plus a small change in it. The weight is cancelled against the
    /// gradient before the change is added, or a long step would magnify the change's rounding.
    /// </summary>
    /// <param name="i">The first coordinate of the vector.</param>
    /// <param name="x">The point.</param>
    /// <param name="gradient">The gradient at x, with the smooth piece's.</param>
    /// <param name="change">What is added to the gradient.</param>
    /// <param name="response">How fast the step falls as the gradient rises: 0 where it ends on a kink.</param>
    [MethodImpl(Simd.Inline)]
    public V StepFrom<V>(nint i, V x, V gradient, V change, out V response)
        where V : struct, ISimd<V>
    {
        V weight = V.Load(ref weights, i);
        V ownLength = hasRidge ? V.Of(1) / (V.Of(stiffness) + V.Load(ref ridge, i)) : V.Of(length);
        V ifPositive = -ownLength * (gradient + weight + change);
        V ifNegative = -ownLength * (gradient - weight + change);
        V step = V.Min(V.Max(-x, ifPositive), ifNegative);

        V isFree = V.IfZero(weight, V.Of(1), default);
        response = V.IfZero(V.Abs(step + x) + isFree, default, ownLength);
        if (!hasBounds)
            return step;

        V confined = V.Min(V.Max(step, V.Load(ref lower, i) - x), V.Load(ref upper, i) - x);
        response = V.IfZero(confined - step, response, default);
        return confined;
    }
}
