using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// MCP and SCAD, as functions of a coordinate's size. The slope is the weight up to an inner knot, which for MCP is at
/// 0, and then falls in a line to 0 at an outer knot.
/// </summary>
/// <param name="inner">The inner knot, in multiples of the threshold.</param>
/// <param name="outer">The outer knot, likewise.</param>
/// <param name="stretches">
/// For each coordinate, the size that equals the threshold, for each unit of its weight.
/// </param>
internal sealed class Concavity(double inner, double outer, double[] stretches)
{
    public static Concavity Mcp(double concavity, double[] stretches) => new(0, concavity, stretches);

    public static Concavity Scad(double concavity, double[] stretches) => new(1, concavity, stretches);

    public Concavity Take(ReadOnlySpan<int> indices)
    {
        double[] part = new double[indices.Length];
        Vectors.Gather(indices, stretches, part);
        return new Concavity(inner, outer, part);
    }

    [MethodImpl(Simd.Inline)]
    public double Slope(int k, double weight, double size)
    {
        (double first, double last) = Knots(k, weight);
        if (size <= first)
            return weight;

        return size >= last ? 0 : weight * (last - size) / (last - first);
    }

    [MethodImpl(Simd.Inline)]
    public double Curvature(int k, double weight, double size)
    {
        (double first, double last) = Knots(k, weight);
        return size >= first && size < last ? -1 / ((outer - inner) * stretches[k]) : 0;
    }

    /// <summary>The integral of the slope as the size grows or shrinks, with an error in proportion to that.</summary>
    public double Change(int k, double weight, double size, double growth)
    {
        (double first, double last) = Knots(k, weight);
        double onFalling = PartBetween(first, last, size, growth);
        double middle = Math.Clamp(size, first, last) + onFalling / 2;
        return weight * PartBetween(0, first, size, growth) + onFalling * Slope(k, weight, middle);
    }

    /// <summary>
    /// Descends from x on the penalty plus curvature u^2 / 2 - linear u. That can have two minima. The nearer is taken,
    /// since a model of the loss holds only nearby.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public double Minimiser(int k, double weight, double x, double linear, double curvature)
    {
        bool isOnSameSide = (x < 0) == (linear < 0);
        double size = isOnSameSide ? Math.Abs(x) : 0;
        if (size == 0 && Math.Abs(linear) <= weight)
            return 0;

        return Math.CopySign(BestSize(k, weight, size, Math.Abs(linear), curvature), linear);
    }

    /// <summary>The signed part of a move that lies between two sizes.</summary>
    private static double PartBetween(double low, double high, double size, double growth)
    {
        double from = Math.Clamp(size, low, high);
        double to = Math.Clamp(size + growth, low, high);
        return from == size && to == size + growth ? growth : to - from;
    }

    /// <summary>The slope is linear between knots, so the first change of sign on the way gives the answer.</summary>
    private double BestSize(int k, double weight, double size, double linear, double curvature)
    {
        (double first, double last) = Knots(k, weight);
        double atFirst = curvature * first - linear + weight;
        double atLast = curvature * last - linear;
        bool grows = curvature * size - linear + Slope(k, weight, size) < 0;

        bool endsInside = grows
            ? size < first && atFirst >= 0
            : (size <= first || atFirst > 0) && (size <= last || atLast > 0);
        if (endsInside)
            return Math.Max(0, linear - weight) / curvature;

        bool endsOutside = grows ? size >= last || atLast < 0 : size > last && atLast <= 0;
        if (endsOutside)
            return linear / curvature;

        return atLast > atFirst ? first + (last - first) * atFirst / (atFirst - atLast) : size;
    }

    [MethodImpl(Simd.Inline)]
    private (double First, double Last) Knots(int k, double weight)
    {
        // An excluding weight could overflow, and then MCP's inner knot would be 0 times infinity.
        double threshold = double.MinNative(weight * stretches[k], double.MaxValue);
        return (inner * threshold, outer * threshold);
    }
}
