using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>The weighted sum of a loss over all rows, on every rank. It never changes.</summary>
internal sealed class RowLosses(Loss loss, double[] targets, double[] weights, double[]? offsets, Ranks ranks)
{
    public Loss Loss => loss;

    /// <summary>Encoded as the loss's formulas take them.</summary>
    public double[] Targets => targets;

    public double[] Weights => weights;

    /// <summary>The predictions at x = 0, if they are not 0.</summary>
    public double[]? Offsets => offsets;

    public Ranks Ranks => ranks;

    /// <summary>The rows that this process holds.</summary>
    public int Count => targets.Length;

    private RowData Data => new(targets, weights);

    [MethodImpl(Simd.Hot)]
    public static double[] Encode(Loss loss, ReadOnlySpan<double> targets, ReadOnlySpan<double> weights, Ranks ranks)
    {
        double split = loss.CheckTargets(new(targets, weights), ranks);
        double[] encoded = new double[targets.Length];
        for (int i = 0; i < encoded.Length; i++)
            encoded[i] = loss.Encode(targets[i], split);
        return encoded;
    }

    public double Sum(ReadOnlySpan<double> z) => ranks.Sum(loss.Sum(Data, z));

    public double LeastSum() => ranks.Sum(loss.LeastSum(Data));

    public double Change(ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step) =>
        ranks.Sum(loss.Change(Data, z, dz, step));

    /// <summary>A bound on the change over a whole step that needs no logarithm or exponential, or infinity.</summary>
    public double ChangeBound(ReadOnlySpan<double> slopes, ReadOnlySpan<double> curvatures, ReadOnlySpan<double> dz) =>
        loss.IsSelfConcordant
            ? ranks.Sum(ParallelLoop.Sum(new BoundLoop(weights, slopes, curvatures, dz), dz.Length))
            : double.PositiveInfinity;

    public void Differentiate(ReadOnlySpan<double> z, Span<double> slopes, Span<double> curvatures) =>
        loss.Differentiate(Data, z, slopes, curvatures);

    public void ModelWeights(
        ReadOnlySpan<double> z,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<double> curvatures,
        double damping,
        Span<double> result
    ) => loss.ModelWeights(Data, z, slopes, curvatures, damping, result);

    /// <summary>Over a move t the curvature grows by at most exp(t), and exp(t) - 1 - t is under (1 + t) t^2 / 2 up to t = 1.79.</summary>
    private readonly ref struct BoundLoop(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<double> curvatures,
        ReadOnlySpan<double> dz
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, dz.Length),
            slopes = ref Simd.Start(slopes, dz.Length);
        private readonly ref double curvatures = ref Simd.Start(curvatures, dz.Length),
            dz = ref Simd.Start(dz, dz.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V move = V.Load(ref dz, i),
                growth = V.IfLess(
                    V.Abs(move),
                    V.Of(1.75),
                    V.Fma(V.Of(0.5), V.Abs(move), V.Of(0.5)),
                    V.Of(double.PositiveInfinity)
                );
            return V.IfZero(
                V.Load(ref weights, i),
                default,
                move * V.Fma(V.Load(ref curvatures, i) * growth, move, V.Load(ref slopes, i))
            );
        }
    }
}
