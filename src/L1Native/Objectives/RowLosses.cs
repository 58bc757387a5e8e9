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
        for (int i = 0; i < encoded.Length; i++) encoded[i] = loss.Encode(targets[i], split);
        return encoded;
    }

    public double Sum(ReadOnlySpan<double> z) => ranks.Sum(loss.Sum(Data, z));

    public double LeastSum() => ranks.Sum(loss.LeastSum(Data));

    public double Change(ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step) => ranks.Sum(loss.Change(Data, z, dz, step));

    public void Differentiate(ReadOnlySpan<double> z, Span<double> slopes, Span<double> curvatures) => loss.Differentiate(Data, z, slopes, curvatures);

    public void ModelWeights(ReadOnlySpan<double> z, ReadOnlySpan<double> slopes, ReadOnlySpan<double> curvatures, double damping, Span<double> result) =>
        loss.ModelWeights(Data, z, slopes, curvatures, damping, result);
}
