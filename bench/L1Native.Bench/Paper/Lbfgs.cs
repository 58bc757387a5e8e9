namespace L1Native.Bench.Paper;

/// <summary>The limited-memory BFGS estimate of a map's inverse Jacobian.</summary>
public sealed class Lbfgs(int dimension, int capacity)
{
    /// <summary>A pair with less curvature than this along its step would make the estimate nearly singular.</summary>
    private const double LeastCurvature = 1e-12;

    // One slot more than is used, so that a rejected pair overwrites nothing.
    private readonly Pair[] ring = [.. Enumerable.Range(0, capacity + 1).Select(_ => new Pair(dimension))];
    private int added;

    public void Clear() => added = 0;

    /// <summary>Learns from two points and the map's values there, unless they show no positive curvature.</summary>
    public void Add(double[] from, double[] to, double[] valueFrom, double[] valueTo)
    {
        Pair pair = PairAt(added);
        Tensor.Subtract<double>(to, from, pair.Step);
        Tensor.Subtract<double>(valueTo, valueFrom, pair.Change);
        pair.Curvature = Tensor.Dot<double>(pair.Step, pair.Change);
        if (pair.Curvature > LeastCurvature * Tensor.SumOfSquares<double>(pair.Step))
            added++;
    }

    /// <summary>Multiplies by the estimate, with the two-loop recursion.</summary>
    public void Apply(double[] vector, double[] result)
    {
        vector.CopyTo(result, 0);
        if (added == 0)
            return;

        int oldest = Math.Max(0, added - capacity);
        for (int k = added - 1; k >= oldest; k--)
        {
            Pair pair = PairAt(k);
            pair.Weight = Tensor.Dot<double>(pair.Step, result) / pair.Curvature;
            Tensor.MultiplyAdd<double>(pair.Change, -pair.Weight, result, result);
        }

        Pair newest = PairAt(added - 1);
        Tensor.Multiply<double>(result, newest.Curvature / Tensor.SumOfSquares<double>(newest.Change), result);

        for (int k = oldest; k < added; k++)
        {
            Pair pair = PairAt(k);
            double correction = pair.Weight - Tensor.Dot<double>(pair.Change, result) / pair.Curvature;
            Tensor.MultiplyAdd<double>(pair.Step, correction, result, result);
        }
    }

    private Pair PairAt(int number) => ring[number % ring.Length];

    private sealed class Pair(int dimension)
    {
        public double[] Step { get; } = new double[dimension];

        public double[] Change { get; } = new double[dimension];

        public double Curvature { get; set; }

        /// <summary>What the first loop leaves for the second.</summary>
        public double Weight { get; set; }
    }
}
