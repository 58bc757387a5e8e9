using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Cox's loss. A row's risk is its weight times exp(z), and each term is the log of a risk set's total, less its
/// event's own z. A point's memo holds the rows' risks, the terms' totals, and the factors of their sums if the risks
/// lie too far apart to share a unit. All rows are in one process.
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

    protected override int MemoLength => Count + sets.Terms.Length + 1 + sets.Sums.FactorCount;

    public override double Sum(ReadOnlySpan<double> z)
    {
        using var memo = new Scratch(MemoLength);
        using var leads = new Scratch(Count);
        MeasureRisks(z, leads.Span, memo.Span);
        return Sum(leads.Span, Totals(memo.Span));
    }

    /// <summary>At best, the tied events hold all of their set's risk.</summary>
    public override double LeastSum()
    {
        if (leastSum is double known)
            return known;

        double sum = constant;
        for (int k = 0; k < sets.Terms.Length; k++)
            sum += sets.TermWeights[k] * Math.Log((1 - sets.Terms[k].Gone) * TiedWeight(k));

        leastSum = sum;
        return sum;
    }

    /// <summary>Each term adds the covariance of its risk set.</summary>
    public override void MultiplyByHessian(RowPoint at, ReadOnlySpan<double> image, Span<double> result)
    {
        using var perRow = new Scratch(Count);
        using var perTerm = new Scratch(sets.Terms.Length);
        Vectors.Multiply(Risks(at.Memo), image, perRow.Span);
        Average(perRow.Span, at.Memo, perTerm.Span);

        Vectors.Multiply(sets.TermWeights, perTerm.Span, perTerm.Span);
        ShareOut(perTerm.Span, at.Memo, perRow.Span);
        Vectors.Multiply(at.Curvatures, image, result);
        Vectors.AddScaled(-1, perRow.Span, result);
    }

    /// <summary>
    /// A row's value counts by its distance from the mean of each risk set that it is in. The slopes are then Lin and
    /// Wei's score residuals.
    /// </summary>
    public override void ShareAmongRows(
        RowPoint at,
        ReadOnlySpan<double> image,
        Span<double> slopes,
        Span<double> curvatures
    )
    {
        MultiplyByHessian(at, image, slopes);
        for (int row = 0; row < Count; row++)
            curvatures[row] = at.Curvatures[row] > 0 ? slopes[row] * slopes[row] / at.Curvatures[row] : 0;

        using var timesRisks = new Scratch(Count);
        using var means = new Scratch(sets.Terms.Length);
        Vectors.Multiply(Risks(at.Memo), image, timesRisks.Span);
        Average(timesRisks.Span, at.Memo, means.Span);
        for (int k = 0; k < sets.Terms.Length; k += TermsInTie(k))
        {
            double mean = Vectors.Sum(means.Span.Slice(k, TermsInTie(k))) / TermsInTie(k);
            foreach (int own in sets.EventsOf(sets.Terms[k]))
                slopes[own] -= sets.EventWeights[own] * (image[own] - mean);
        }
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

        (double value, double chiSquare) = Measure(slopes.Origin);
        double moved = 1 - scale;
        double byConvexity = scale * slopes.Distance * slopes.Distance + moved * (value - LeastSum());
        double byChiSquare = Math.Pow(scale * slopes.Distance + moved * Math.Sqrt(chiSquare), 2);
        return scale * Vectors.Dot(slopes.Values, slopes.Origin.Z) - value + double.MinNumber(byConvexity, byChiSquare);
    }

    /// <summary>It grows with the size of the risk sets, and the loss only with their log.</summary>
    public override double CostOfScaling(RowPoint at) => Measure(at).ChiSquare;

    public override (double Receding, double Other) MeasureRecession(ReadOnlySpan<double> dz)
    {
        using var negated = new Scratch(Count);
        Vectors.Scale(-1, dz, negated.Span);
        return (LargestShortfall(negated.Span), LargestShortfall(dz));
    }

    /// <summary>The log of what each term adds to the cumulative hazard of a row whose prediction is 0.</summary>
    public double[] LogHazardSteps(ReadOnlySpan<double> z)
    {
        using var memo = new Scratch(MemoLength);
        using var leads = new Scratch(Count);
        MeasureRisks(z, leads.Span, memo.Span);
        double[] steps = new double[sets.Terms.Length];
        for (int k = 0; k < steps.Length; k++)
        {
            int own = sets.EventsOf(sets.Terms[k])[0];
            double level = z[own] - leads.Span[own];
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
        using var leads = new Scratch(Count);
        using var perTerm = new Scratch(sets.Terms.Length);
        MeasureRisks(z, leads.Span, memo);
        sets.TermWeights.CopyTo(perTerm.Span);
        ShareOut(perTerm.Span, memo, curvatures);
        Vectors.Subtract(curvatures, sets.EventWeights, slopes);
    }

    protected override double ShortChange(RowPoint at, ReadOnlySpan<double> dz, double step)
    {
        using var gains = new Scratch(Count);
        using var growths = new Scratch(sets.Terms.Length);
        Formula.Map(new RiskGain(step), dz, Risks(at.Memo), gains.Span);
        Average(gains.Span, at.Memo, growths.Span);
        double ofEvents = step * Vectors.Dot(sets.EventWeights, dz);
        return Formula.Sum(default(WeightedLog1P), growths.Span, sets.TermWeights) - ofEvents;
    }

    private Span<double> Risks(Span<double> memo) => memo[..Count];

    private Span<double> Totals(Span<double> memo) => memo.Slice(Count, sets.Terms.Length);

    /// <summary>1 if the memo has factors of its own, which then follow, and otherwise 0.</summary>
    private Span<double> OwnFactors(Span<double> memo) => memo[(Count + sets.Terms.Length)..];

    private ReadOnlySpan<double> Factors(Span<double> memo) => OwnFactors(memo)[0] == 0 ? [] : OwnFactors(memo)[1..];

    private double Sum(ReadOnlySpan<double> leads, ReadOnlySpan<double> totals) =>
        Formula.Sum(default(WeightedLog), totals, sets.TermWeights) - Vectors.Dot(sets.EventWeights, leads) + constant;

    private (double Value, double ChiSquare) Measure(RowPoint at)
    {
        using var memo = new Scratch(MemoLength);
        using var leads = new Scratch(Count);
        MeasureRisks(at.Z, leads.Span, memo.Span);
        double value = Sum(leads.Span, Totals(memo.Span));
        return (value, ChiSquare(leads.Span, Totals(memo.Span)));
    }

    /// <summary>Fills a memo, and finds how far each event's prediction leads the level of its term's total.</summary>
    private void MeasureRisks(ReadOnlySpan<double> z, Span<double> leads, Span<double> memo)
    {
        // A row that is in no set, such as a held-out one with a far cell, must not widen the range.
        double typical = sets.Terms.IsEmpty ? 0 : z[sets.EventsOf(sets.Terms[0])[0]];
        Formula.Map(new AtRiskOr(typical), z, sets.Weights, leads);
        (double lowest, double highest) = Vectors.Range(leads);
        bool shareLevel = highest - lowest <= WidestSharedRange;
        OwnFactors(memo)[0] = shareLevel ? 0 : 1;
        if (shareLevel)
        {
            Vectors.Scale(1, leads, leads, -(lowest + highest) / 2);
            Formula.Map(default(Risk), leads, sets.Weights, Risks(memo));
        }
        else
        {
            MeasureLeads(z, leads, OwnFactors(memo)[1..]);
            sets.Weights.CopyTo(Risks(memo));
        }

        sets.Sums.Sum(Risks(memo), Factors(memo), Totals(memo));
    }

    /// <summary>Writes each event's value less the highest in its set, and 0 for every other row.</summary>
    private void MeasureLeads(ReadOnlySpan<double> values, Span<double> leads, Span<double> factors = default)
    {
        using var highest = new Scratch(sets.Terms.Length);
        sets.Sums.FindHighest(values, highest.Span, factors);
        leads.Clear();
        for (int k = 0; k < sets.Terms.Length; k++)
        {
            foreach (int own in sets.Terms[k].Gone == 0 ? sets.EventsOf(sets.Terms[k]) : [])
                leads[own] = values[own] - highest.Span[k];
        }
    }

    /// <summary>The furthest that any event's value lies below another in its set.</summary>
    private double LargestShortfall(ReadOnlySpan<double> values)
    {
        using var leads = new Scratch(Count);
        MeasureLeads(values, leads.Span);
        return Vectors.MaxAbs(leads.Span);
    }

    /// <summary>Each term's mean of some values, which are given times the rows' risks.</summary>
    private void Average(ReadOnlySpan<double> timesRisks, Span<double> memo, Span<double> means)
    {
        sets.Sums.Sum(timesRisks, Factors(memo), means);
        Formula.Map(default(Quotient), means, Totals(memo), means);
    }

    /// <summary>
    /// Divides each term's amount, which it overwrites, among its risk set in proportion to their risks.
    /// </summary>
    private void ShareOut(Span<double> amounts, Span<double> memo, Span<double> shares)
    {
        Formula.Map(default(Quotient), amounts, Totals(memo), amounts);
        sets.Sums.Spread(amounts, Factors(memo), shares);
        Vectors.Multiply(Risks(memo), shares, shares);
    }

    /// <summary>The weight of the events that a term is one of.</summary>
    private double TiedWeight(int term) => TermsInTie(term) * sets.TermWeights[term];

    private int TermsInTie(int term) => Loss.Ties == Ties.Efron ? sets.EventsOf(sets.Terms[term]).Length : 1;

    /// <summary>How far the events' own shares of the terms are from the risk sets'. It overwrites the leads.</summary>
    [MethodImpl(Simd.Hot)]
    private double ChiSquare(Span<double> leads, ReadOnlySpan<double> totals)
    {
        Span<double> inverseRisks = leads;
        Vectors.Scale(-1, leads, leads);
        Formula.Map(default(Risk), leads, sets.EventWeights, inverseRisks);

        double sum = 0;
        double meanInverse = 0;
        for (int k = 0; k < totals.Length; k++)
        {
            RiskSets.Term term = sets.Terms[k];
            if (term.Gone == 0)
            {
                meanInverse = 0;
                foreach (int own in sets.EventsOf(term))
                    meanInverse += inverseRisks[own];
                meanInverse /= TiedWeight(k) * TiedWeight(k);
            }
            sum += sets.TermWeights[k] * (totals[k] * meanInverse / (1 - term.Gone) - 1);
        }

        return sum;
    }

    private readonly struct AtRiskOr(double other) : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V z, V weight)
            where V : struct, ISimd<V> => V.IfZero(weight, V.Of(other), z);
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
