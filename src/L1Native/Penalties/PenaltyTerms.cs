using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// A <see cref="Penalty"/>'s formulas for one coordinate k at a time. It is a small struct so that coordinate descent
/// and Newton steps inline the l1 norm's. Where the penalty has groups, only the questions about which coordinates it
/// acts on, and about the smooth piece, may be asked here.
/// </summary>
internal readonly ref struct PenaltyTerms(
    ReadOnlySpan<double> weights,
    ReadOnlySpan<double> ridge,
    Coordinatewise? shape
)
{
    private readonly ReadOnlySpan<double> weights = weights;
    private readonly ReadOnlySpan<double> ridge = ridge;

    /// <summary>Whether the coordinate has no kink at 0.</summary>
    [MethodImpl(Simd.Inline)]
    public bool IsFree(int k) => weights[k] == 0;

    /// <summary>Whether the coordinate has neither a weight nor a smooth piece.</summary>
    [MethodImpl(Simd.Inline)]
    public bool IsUnpenalised(int k) => IsFree(k) && SmoothCurvature(k) == 0;

    /// <summary>Whether the value sits on a kink, and so is outside the support.</summary>
    [MethodImpl(Simd.Inline)]
    public bool IsAtKink(int k, double x) => (x == 0 & weights[k] != 0) | (shape is not null && shape.IsAtBound(k, x));

    /// <summary>Whether the coordinate can go on forever in a direction.</summary>
    public bool IsOpenTowards(int k, double direction) => shape is null || double.IsInfinity(shape.Bound(k, direction));

    /// <summary>The nearest value at which the penalty is finite.</summary>
    [MethodImpl(Simd.Inline)]
    public double Confined(int k, double x) => shape is null ? x : shape.Confined(k, x);

    /// <summary>The second derivative of the smooth piece.</summary>
    [MethodImpl(Simd.Inline)]
    public double SmoothCurvature(int k) => ridge.IsEmpty ? 0 : ridge[k];

    /// <summary>The first derivative of the smooth piece.</summary>
    [MethodImpl(Simd.Inline)]
    public double SmoothSlope(int k, double x) => ridge.IsEmpty ? 0 : ridge[k] * x;

    /// <summary>The derivative of the nonsmooth piece, away from a kink.</summary>
    [MethodImpl(Simd.Inline)]
    public double Slope(int k, double x) => Math.CopySign(shape is null ? weights[k] : shape.Rise(k, weights[k], x), x);

    /// <summary>One entry of the minimum-norm subgradient.</summary>
    [MethodImpl(Simd.Inline)]
    public double Subgradient(int k, double x, double gradient) =>
        shape is null
            ? L1Loops.Subgradient(new Scalar(weights[k]), new Scalar(x), new Scalar(gradient)).Raw
            : shape.Subgradient(k, weights[k], x, gradient);

    /// <summary>How far a gradient passes the threshold that holds the coordinate on a kink.</summary>
    [MethodImpl(Simd.Inline)]
    public double Violation(int k, double kink, double gradient)
    {
        if (shape is null)
            return Math.Abs(gradient) - weights[k];

        (double up, double down) = shape.Descents(k, weights[k], kink, gradient);
        return double.MaxNative(up, down);
    }

    /// <summary>Whether a move leaves a kink on the side that costs more.</summary>
    public bool Climbs(int k, double kink, double gradient, double move)
    {
        (double up, double down) = shape?.Descents(k, weights[k], kink, gradient) ?? (-gradient, gradient);
        return move > 0 ? up < down : down < up;
    }

    /// <summary>A gradient as a share of the threshold at 0.</summary>
    [MethodImpl(Simd.Inline)]
    public double KktRatio(int k, double x, double gradient) =>
        shape is null ? Math.Abs(gradient) / weights[k] : shape.KktRatio(k, weights[k], x, gradient);

    /// <summary>The minimum near x of the nonsmooth piece plus (u - point)^2 / (2 length).</summary>
    [MethodImpl(Simd.Inline)]
    public double ProximalPoint(int k, double x, double point, double length) =>
        shape is null
            ? SimdMath.SoftThreshold(point, weights[k] * length)
            : shape.Minimiser(k, weights[k], x, point / length, 1 / length);

    /// <summary>The minimum near x of the nonsmooth piece plus curvature u^2 / 2 - linear u.</summary>
    [MethodImpl(Simd.Inline)]
    public double Minimiser(int k, double x, double linear, double curvature) =>
        shape is null
            ? SimdMath.SoftThreshold(linear, weights[k]) / curvature
            : shape.Minimiser(k, weights[k], x, linear, curvature);

    /// <summary>The kink that x would meet along d, if it meets one.</summary>
    [MethodImpl(Simd.Inline)]
    public double NextKink(int k, double x, double d) => shape is null ? 0 : shape.NextKink(k, weights[k], x, d);

    /// <summary>The step along d at which x meets a kink, or infinity.</summary>
    [MethodImpl(Simd.Inline)]
    public double StepToKink(int k, double x, double d)
    {
        bool meetsOne = d != 0 && (shape is not null || ((x < 0) != (d < 0) && !IsFree(k)));
        return meetsOne ? (NextKink(k, x, d) - x) / d : double.PositiveInfinity;
    }

    /// <summary>A move from x, cut short at a kink that it would cross or leave.</summary>
    [MethodImpl(Simd.Inline)]
    public double StopAtKink(int k, double x, double move)
    {
        if (shape is null)
            return x * (x + move) <= 0 & move != 0 & !IsFree(k) ? -x : move;

        return IsAtKink(k, x) ? 0 : double.MinMagnitude(move, NextKink(k, x, move) - x);
    }
}
