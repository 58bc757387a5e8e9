using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Where each gradient is heading along a path. The strong rule allows for the worst. But a column that is nearly equal
/// to one in the support keeps its KKT ratio, and thousands may stay just under 1 for the whole path.
/// </summary>
internal sealed class GradientTrend(CompositeObjective objective)
{
    /// <summary>A gradient may leave its trend by this share of the move that the strong rule allows.</summary>
    private const double Margin = 0.4;

    /// <summary>The gradients at which this run and the last began.</summary>
    private double[] latest = BufferPool.Zeros<double>(objective.Dimension);
    private double[] earlier = BufferPool.Zeros<double>(objective.Dimension);
    private int runs;

    /// <summary>Called when the penalty has changed.</summary>
    public void Record()
    {
        (earlier, latest) = (latest, earlier);
        objective.Gradient.CopyTo(latest, 0);
        runs++;
    }

    /// <summary>Keeps the columns that one more move like the last would take near their thresholds.</summary>
    [MethodImpl(Simd.Hot)]
    public Span<int> Filter(Span<int> columns, double allowedMove)
    {
        if (runs < 2)
            return columns;

        PenaltyTerms penalty = objective.Penalty.Terms;
        double[] x = objective.X;
        int count = 0;
        foreach (int j in columns)
        {
            double next = penalty.KktRatio(j, x[j], 2 * latest[j] - earlier[j]);
            if (x[j] != 0 || !(next < 1 - Margin * allowedMove))
                columns[count++] = j;
        }
        return columns[..count];
    }
}
