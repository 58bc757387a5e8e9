namespace L1Native.Bench.Paper;

/// <summary>The limited-memory BFGS estimate of a map's inverse Jacobian.</summary>
public sealed class Lbfgs(int dimension, int capacity)
{
    // One slot more than is used, so that a rejected pair overwrites nothing.
    private readonly Pair[] ring =
    [
        .. Enumerable.Range(0, capacity + 1).Select(_ => new Pair(new double[dimension], new double[dimension])),
    ];
    private int added;

    public void Clear() => added = 0;

    /// <summary>Learns from two points and the map's values there, unless they show no positive curvature.</summary>
    public void Add(double[] from, double[] to, double[] valueFrom, double[] valueTo)
    {
        Pair pair = ring[added % ring.Length];
        Tensor.Subtract<double>(to, from, pair.Step);
        Tensor.Subtract<double>(valueTo, valueFrom, pair.Change);
        pair.Curvature = Tensor.Dot<double>(pair.Step, pair.Change);
        if (pair.Curvature > 1e-12 * Tensor.SumOfSquares<double>(pair.Step))
            added++;
    }

    public void Apply(double[] vector, double[] result)
    {
        vector.CopyTo(result, 0);
        if (added == 0)
            return;
        int oldest = Math.Max(0, added - capacity);
        for (int k = added - 1; k >= oldest; k--)
        {
            Pair pair = ring[k % ring.Length];
            pair.Weight = Tensor.Dot<double>(pair.Step, result) / pair.Curvature;
            Tensor.MultiplyAdd<double>(pair.Change, -pair.Weight, result, result);
        }

        Pair newest = ring[(added - 1) % ring.Length];
        Tensor.Multiply<double>(result, newest.Curvature / Tensor.SumOfSquares<double>(newest.Change), result);
        for (int k = oldest; k < added; k++)
        {
            Pair pair = ring[k % ring.Length];
            Tensor.MultiplyAdd<double>(
                pair.Step,
                pair.Weight - Tensor.Dot<double>(pair.Change, result) / pair.Curvature,
                result,
                result
            );
        }
    }

    private sealed record Pair(double[] Step, double[] Change)
    {
        public double Curvature { get; set; }

        public double Weight { get; set; }
    }
}
