using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The l1 norm within a <see cref="Box"/>, bent by a <see cref="Concavity"/>, or both. A coordinate has a kink at each
/// finite bound, and at 0 unless its weight is 0.
/// </summary>
internal sealed class Coordinatewise(Penalty owner, Box? box, Concavity? concavity) : NonsmoothPiece(owner)
{
    public override bool IsConvex => concavity is null;

    public override bool IsCurved => concavity is not null;

    public Box? Box => box;

    public override NonsmoothPiece Take(Penalty part, ReadOnlySpan<int> indices) =>
        new Coordinatewise(part, box?.Take(indices), concavity?.Take(indices));

    /// <summary>The bound that lies in a direction, whose sign alone counts.</summary>
    [MethodImpl(Simd.Inline)]
    public double Bound(int k, double direction)
    {
        if (box is not null)
            return box.Towards(k, direction);

        return direction > 0 ? double.PositiveInfinity : double.NegativeInfinity;
    }

    [MethodImpl(Simd.Inline)]
    public bool IsAtBound(int k, double x) => box is not null && (x <= box.Lower[k] || x >= box.Upper[k]);

    [MethodImpl(Simd.Inline)]
    public double Confined(int k, double x) => box?.Clamp(k, x) ?? x;

    /// <summary>How fast the penalty rises as a coordinate's size grows.</summary>
    [MethodImpl(Simd.Inline)]
    public double Rise(int k, double weight, double x) => concavity?.Slope(k, weight, Math.Abs(x)) ?? weight;

    /// <summary>How fast the objective falls as a coordinate moves up, and as it moves down.</summary>
    [MethodImpl(Simd.Inline)]
    public (double Up, double Down) Descents(int k, double weight, double x, double gradient)
    {
        double rise = Rise(k, weight, x);
        double up = x >= Bound(k, 1) ? double.NegativeInfinity : -gradient - (x < 0 ? -rise : rise);
        double down = x <= Bound(k, -1) ? double.NegativeInfinity : gradient + (x > 0 ? rise : -rise);
        return (up, down);
    }

    [MethodImpl(Simd.Inline)]
    public double Subgradient(int k, double weight, double x, double gradient)
    {
        (double up, double down) = Descents(k, weight, x, gradient);
        return Math.Max(down, 0) - Math.Max(up, 0);
    }

    /// <summary>
    /// A gradient that only presses on a bound, or towards a side that is closed, has a KKT ratio of 0.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public double KktRatio(int k, double weight, double x, double gradient)
    {
        if (IsHeldTowards(k, x, -gradient))
            return 0;

        return weight > 0 ? Math.Abs(gradient) / weight : double.MaxValue;
    }

    [MethodImpl(Simd.Inline)]
    public double Minimiser(int k, double weight, double x, double linear, double curvature) =>
        Confined(
            k,
            concavity?.Minimiser(k, weight, x, linear, curvature) ?? SimdMath.SoftThreshold(linear, weight) / curvature
        );

    /// <summary>The first kink in a direction, which is infinite if there is none.</summary>
    [MethodImpl(Simd.Inline)]
    public double NextKink(int k, double weight, double x, double direction)
    {
        bool headsForZero = direction > 0 ? x < 0 : x > 0;
        return headsForZero && weight != 0 ? 0 : Bound(k, direction);
    }

    [MethodImpl(Simd.Hot)]
    public override double Value(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<double> weights = Weights;
        if (concavity is null)
            return Vectors.AbsDot(x, weights);

        double sum = 0;
        for (int k = 0; k < x.Length; k++)
        {
            if (x[k] != 0)
                sum += concavity.Change(k, weights[k], size: 0, growth: Math.Abs(x[k]));
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public override double Change(ReadOnlySpan<double> x, ReadOnlySpan<double> d, double step)
    {
        ReadOnlySpan<double> weights = Weights;
        double sum = 0;
        for (int k = 0; k < x.Length; k++)
        {
            if (d[k] == 0)
                continue;
            if (box?.Allows(k, x[k], step * d[k]) == false)
                return double.PositiveInfinity;

            double growth = Growth(x[k], step * d[k]);
            sum += concavity?.Change(k, weights[k], Math.Abs(x[k]), growth) ?? weights[k] * growth;
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public override void Subgradients(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> result)
    {
        ReadOnlySpan<double> weights = Weights;
        for (int k = 0; k < x.Length; k++)
            result[k] = IsIdle(weights[k], x[k], gradient[k]) ? 0 : Subgradient(k, weights[k], x[k], gradient[k]);
    }

    /// <summary>The concave part is smooth, so it joins the gradient, as the paper's f has it.</summary>
    [MethodImpl(Simd.Hot)]
    public override double ProximalStep(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double t, Span<double> d)
    {
        ReadOnlySpan<double> weights = Weights;
        using var slopes = new Scratch(x.Length);
        for (int k = 0; k < x.Length; k++)
            slopes.Span[k] = gradient[k] - Math.CopySign(weights[k] - Rise(k, weights[k], x[k]), x[k]);

        Simd.Sum(new L1Loops.ProximalLoop(weights, x, slopes.Span, t, d), x.Length);
        for (int k = 0; k < x.Length && box is not null; k++)
            d[k] = Math.Min(Math.Max(d[k], box.Lower[k] - x[k]), box.Upper[k] - x[k]);

        return t * Vectors.Norm(d[..x.Length]);
    }

    [MethodImpl(Simd.Hot)]
    public override void BreakpointDistances(ReadOnlySpan<double> x, Span<double> result)
    {
        Simd.Sum(new L1Loops.DistanceLoop(Weights, x, result), x.Length);
        for (int k = 0; k < x.Length && box is not null; k++)
            result[k] = x[k] - KinkNear(k, x[k]);
    }

    [MethodImpl(Simd.Hot)]
    public override double LargestKktRatio(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient)
    {
        ReadOnlySpan<double> weights = Weights;
        double largestRatio = 0;
        for (int k = 0; k < x.Length; k++)
        {
            if (weights[k] > 0 && Math.Abs(gradient[k]) > largestRatio * weights[k])
                largestRatio = Math.Max(largestRatio, KktRatio(k, weights[k], x[k], gradient[k]));
        }

        return largestRatio;
    }

    /// <summary>
    /// A bound that is not reached could be far off, and would give a poor gap, so it counts as absent.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public override double LargestKktRatio(in DualProducts dual)
    {
        ReadOnlySpan<double> weights = Weights;
        double largestRatio = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            if (weights[k] == 0 || dual.Sizes[k] <= largestRatio * weights[k])
                continue;

            foreach (double sign in (ReadOnlySpan<double>)[1, -1])
            {
                if (!IsHeldTowards(k, dual.X[k], sign))
                    largestRatio = Math.Max(largestRatio, dual.Descent(k, sign) / weights[k]);
            }
        }

        return largestRatio;
    }

    [MethodImpl(Simd.Hot)]
    public override double Conjugate(in DualProducts dual, double scale)
    {
        ReadOnlySpan<double> weights = Weights;
        PenaltyTerms terms = Owner.Terms;
        double sum = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            if (scale * dual.Sizes[k] <= weights[k])
                continue;

            double up = SideConjugate(scale * dual.Descent(k, 1) - weights[k], terms.SmoothCurvature(k), Bound(k, 1));
            double down = SideConjugate(
                scale * dual.Descent(k, -1) - weights[k],
                terms.SmoothCurvature(k),
                -Bound(k, -1)
            );
            sum += Math.Max(up, down);
        }

        return sum;
    }

    /// <summary>Where a bound holds a coordinate, the sum would be negative, and the bound takes it up.</summary>
    [MethodImpl(Simd.Hot)]
    public override double Slack(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double scale)
    {
        ReadOnlySpan<double> weights = Weights;
        double sum = 0;
        for (int k = 0; k < x.Length; k++)
        {
            if (x[k] != 0 && weights[k] != 0)
                sum += Math.Max(0, weights[k] * Math.Abs(x[k]) + scale * gradient[k] * x[k]);
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public override void AddHessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> result)
    {
        ReadOnlySpan<double> weights = Weights;
        for (int k = 0; k < x.Length && concavity is not null; k++)
            result[k] += concavity.Curvature(k, weights[k], Math.Abs(x[k])) * vector[k];
    }

    public override void AddHessian(ReadOnlySpan<double> x, Span<double> matrix)
    {
        for (int k = 0; k < x.Length && concavity is not null; k++)
            matrix[k * (x.Length + 1)] += concavity.Curvature(k, Weights[k], Math.Abs(x[k]));
    }

    protected override double KinkNear(int k, double x)
    {
        if (x == 0 && Weights[k] != 0)
            return 0;

        double above = NextKink(k, Weights[k], x, 1);
        double below = NextKink(k, Weights[k], x, -1);
        return above - x < x - below ? above : below;
    }

    /// <summary>Most coordinates rest at 0 with a small gradient, which needs no further look.</summary>
    [MethodImpl(Simd.Inline)]
    private static bool IsIdle(double weight, double x, double gradient) => x == 0 & Math.Abs(gradient) <= weight;

    /// <summary>The largest excess u - curvature u^2 / 2, for u from 0 to the reach.</summary>
    private static double SideConjugate(double excess, double curvature, double reach)
    {
        if (excess <= 0)
            return 0;

        double best = Math.Min(excess / curvature, reach);
        return curvature == 0 ? excess * best : best * (excess - curvature * best / 2);
    }

    [MethodImpl(Simd.Inline)]
    private bool IsHeldTowards(int k, double x, double direction)
    {
        double bound = Bound(k, direction);
        return bound == 0 || bound == x;
    }
}
