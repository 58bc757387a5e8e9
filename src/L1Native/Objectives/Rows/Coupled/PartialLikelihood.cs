using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Cox's loss. A row's risk is its weight times exp(z), and each term is the log of a risk set's total, less its
/// event's own z. A point's memo holds the rows' risks, their decays, and the terms' totals. All rows are in one
/// process.
/// </summary>
/// <param name="loss">The loss, with its rule for ties.</param>
/// <param name="sets">The risk sets, under the weights.</param>
/// <param name="times">The rows' times.</param>
/// <param name="weights">The rows' weights.</param>
/// <param name="offsets">The predictions at x = 0, if they are not 0.</param>
/// <param name="constant">What the loss gains under the weights as they were given, before they were scaled.</param>
internal sealed class PartialLikelihood(
    Loss loss,
    RiskSets sets,
    double[] times,
    double[] weights,
    double[]? offsets,
    double constant
) : CoupledLosses(loss, times, weights, offsets, rows: default)
{
    /// <summary>
    /// Predictions within this range share one level, and none of their risks nears overflow or underflow.
    /// </summary>
    private const double WidestSharedRange = 600;

    /// <summary>A shift that moves no prediction further than this leaves every share of a risk set positive.</summary>
    private const double LongestReach = 0.5;

    private double? leastSum;

    public RiskSets Sets => sets;

    /// <summary>As for Poisson's loss, this holds the step of an event that has little risk to 10 in its log.</summary>
    protected override double LeastWeightPerSlope => 0.1;

    protected override int MemoLength => 2 * AtRisk + sets.Terms.Length;

    private int AtRisk => sets.Rows.Length;

    public override double Sum(ReadOnlySpan<double> z)
    {
        using var memo = new Scratch(MemoLength);
        using var levelled = new Scratch(AtRisk);
        MeasureRisks(z, levelled.Span, memo.Span);
        double ofTotals = Formula.Sum(default(WeightedLog), Totals(memo.Span), sets.TermWeights);
        return ofTotals - Vectors.Dot(sets.EventWeights, levelled.Span) + constant;
    }

    /// <summary>At best, the tied events hold all of their set's risk.</summary>
    public override double LeastSum()
    {
        if (leastSum is double known)
            return known;

        double sum = constant;
        double tiedWeight = 0;
        for (int k = 0; k < sets.Terms.Length; k++)
        {
            (int first, int end, double gone) = sets.Terms[k];
            tiedWeight = gone == 0 ? Vectors.Sum(sets.Weights.AsSpan(first..end)) : tiedWeight;
            sum += sets.TermWeights[k] * Math.Log((1 - gone) * tiedWeight);
        }

        leastSum = sum;
        return sum;
    }

    /// <summary>Each term adds the covariance of its risk set.</summary>
    public override void MultiplyByHessian(RowPoint at, ReadOnlySpan<double> image, Span<double> result)
    {
        ReadOnlySpan<double> risks = at.Memo.AsSpan(0, AtRisk);
        ReadOnlySpan<double> totals = Totals(at.Memo);
        using var perRow = new Scratch(AtRisk);
        using var perTerm = new Scratch(totals.Length);
        Vectors.Gather(sets.Rows, image, perRow.Span);
        Vectors.Multiply(risks, perRow.Span, perRow.Span);
        sets.Sum(perRow.Span, Decays(at.Memo), perTerm.Span);
        Formula.Map(default(Quotient), perTerm.Span, totals, perTerm.Span);

        Vectors.Multiply(sets.TermWeights, perTerm.Span, perTerm.Span);
        ShareOut(perTerm.Span, at.Memo, perRow.Span);
        Vectors.Multiply(at.Curvatures, image, result);
        for (int place = 0; place < AtRisk; place++)
            result[sets.Rows[place]] -= perRow.Span[place];
    }

    /// <summary>
    /// The conjugate has no closed form. But slopes come from a share of each term for every row at risk, and any such
    /// shares bound it, by how far they diverge from those at the origin. Scaling the slopes down moves that part of
    /// each term to its own events.
    /// </summary>
    public override double Conjugate(in DualSlopes slopes, double scale)
    {
        if (scale == 0)
            return -LeastSum();
        if (slopes.Reach > LongestReach)
            return double.PositiveInfinity;

        double value = Sum(slopes.Origin.Z);
        double moved = 1 - scale;
        double byConvexity = scale * slopes.Distance * slopes.Distance + moved * (value - LeastSum());
        double byChiSquare = Math.Pow(scale * slopes.Distance + moved * Math.Sqrt(ChiSquare(slopes.Origin)), 2);
        return scale * Vectors.Dot(slopes.Values, slopes.Origin.Z) - value + double.MinNumber(byConvexity, byChiSquare);
    }

    public override (double Receding, double Other) MeasureRecession(ReadOnlySpan<double> dz)
    {
        double ahead = 0;
        double behind = 0;
        double lowest = double.PositiveInfinity;
        double highest = double.NegativeInfinity;
        int seen = 0;
        foreach ((int first, int end, double gone) in sets.Terms)
        {
            for (; seen < end; seen++)
            {
                lowest = Math.Min(lowest, dz[sets.Rows[seen]]);
                highest = Math.Max(highest, dz[sets.Rows[seen]]);
            }

            for (int own = first; own < end && gone == 0; own++)
            {
                ahead = Math.Max(ahead, dz[sets.Rows[own]] - lowest);
                behind = Math.Max(behind, highest - dz[sets.Rows[own]]);
            }
        }

        return (ahead, behind);
    }

    /// <summary>The log of what each term adds to the cumulative hazard of a row whose prediction is 0.</summary>
    public double[] LogHazardSteps(ReadOnlySpan<double> z)
    {
        using var memo = new Scratch(MemoLength);
        using var levelled = new Scratch(AtRisk);
        MeasureRisks(z, levelled.Span, memo.Span);
        double[] steps = new double[sets.Terms.Length];
        for (int k = 0; k < steps.Length; k++)
        {
            int own = sets.Terms[k].First;
            double level = z[sets.Rows[own]] - levelled.Span[own];
            steps[k] = Math.Log(sets.TermWeights[k] / Totals(memo.Span)[k]) - level;
        }
        return steps;
    }

    /// <summary>A row's expected events stand in for its curvature, which they bound.</summary>
    protected override void Differentiate(
        ReadOnlySpan<double> z,
        Span<double> slopes,
        Span<double> curvatures,
        Span<double> memo
    )
    {
        using var expected = new Scratch(AtRisk);
        using var perTerm = new Scratch(sets.Terms.Length);
        MeasureRisks(z, levelled: expected.Span, memo);
        sets.TermWeights.CopyTo(perTerm.Span);
        ShareOut(perTerm.Span, memo, expected.Span);

        Vectors.Scatter(sets.Rows, expected.Span, curvatures);
        Vectors.AddScaled(-1, sets.EventWeights, expected.Span);
        Vectors.Scatter(sets.Rows, expected.Span, slopes);
    }

    protected override double ShortChange(RowPoint at, ReadOnlySpan<double> dz, double step)
    {
        using var perRow = new Scratch(AtRisk);
        using var growths = new Scratch(sets.Terms.Length);
        Vectors.Gather(sets.Rows, dz, perRow.Span);
        double ofEvents = step * Vectors.Dot(sets.EventWeights, perRow.Span);

        Formula.Map(new RiskGain(step), perRow.Span, at.Memo, perRow.Span);
        sets.Sum(perRow.Span, Decays(at.Memo), growths.Span);
        Formula.Map(default(Quotient), growths.Span, Totals(at.Memo), growths.Span);
        return Formula.Sum(default(WeightedLog1P), growths.Span, sets.TermWeights) - ofEvents;
    }

    private Span<double> Decays(Span<double> memo) => memo.Slice(AtRisk, AtRisk);

    private Span<double> Totals(Span<double> memo) => memo[(2 * AtRisk)..];

    /// <summary>Fills a memo, and lists the predictions less the levels from which their risks are measured.</summary>
    private void MeasureRisks(ReadOnlySpan<double> z, Span<double> levelled, Span<double> memo)
    {
        Vectors.Gather(sets.Rows, z, levelled);
        (double lowest, double highest) = Vectors.Range(levelled);
        if (highest - lowest <= WidestSharedRange)
        {
            Vectors.Scale(1, levelled, levelled, -(lowest + highest) / 2);
            Decays(memo).Fill(1);
        }
        else
        {
            sets.Level(levelled, Decays(memo));
        }

        Formula.Map(default(Risk), levelled, sets.Weights, memo);
        sets.Sum(memo[..AtRisk], Decays(memo), Totals(memo));
    }

    /// <summary>
    /// Divides each term's amount, which it overwrites, among its risk set in proportion to their risks.
    /// </summary>
    private void ShareOut(Span<double> amounts, Span<double> memo, Span<double> shares)
    {
        Formula.Map(default(Quotient), amounts, Totals(memo), amounts);
        sets.Spread(amounts, Decays(memo), shares);
        Vectors.Multiply(memo[..AtRisk], shares, shares);
    }

    /// <summary>How far the events' own shares of the terms are from the risk sets'.</summary>
    [MethodImpl(Simd.Hot)]
    private double ChiSquare(RowPoint at)
    {
        double sum = 0;
        double inverseRisk = 0;
        for (int k = 0; k < sets.Terms.Length; k++)
        {
            (int first, int end, double gone) = sets.Terms[k];
            if (gone == 0)
                inverseRisk = MeanInverseRisk(at, first, end);
            sum += sets.TermWeights[k] * (Totals(at.Memo)[k] * inverseRisk / (1 - gone) - 1);
        }

        return sum;
    }

    [MethodImpl(Simd.Inline)]
    private double MeanInverseRisk(RowPoint at, int first, int end)
    {
        double total = 0;
        double sum = 0;
        for (int place = first; place < end; place++)
        {
            total += sets.Weights[place];
            sum += sets.Weights[place] * sets.Weights[place] / at.Memo[place];
        }

        return sum / (total * total);
    }

    private readonly struct Risk : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V z, V weight)
            where V : struct, ISimd<V> => weight * V.Exp(z);
    }

    private readonly struct RiskGain(double step) : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V dz, V risk)
            where V : struct, ISimd<V> => risk * SimdMath.ExpM1(V.Of(step) * dz);
    }

    private readonly struct Quotient : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V a, V b)
            where V : struct, ISimd<V> => a / b;
    }

    private readonly struct WeightedLog : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V total, V weight)
            where V : struct, ISimd<V> => weight * V.Log(total);
    }

    private readonly struct WeightedLog1P : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V growth, V weight)
            where V : struct, ISimd<V> => weight * SimdMath.Log1P(growth);
    }
}
