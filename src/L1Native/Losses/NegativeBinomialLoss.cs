using System.Runtime.CompilerServices;

namespace L1Native;

public abstract partial class Loss
{
    /// <summary>
    /// (y + theta) log(theta + exp(z)) - y z, for counts y whose variance at a mean m is m + m^2 / theta. With no
    /// theta, a fit estimates it by maximum likelihood.
    /// </summary>
    public static Loss NegativeBinomial(double? theta = null) =>
        new NegativeBinomialLoss(Positive(theta, "The negative binomial's theta"));
}

/// <summary>
/// With u = z - log(theta), the loss is theta log(theta) + theta softplus(u) + y softplus(-u): the logistic loss of
/// theta failures and y successes. No large terms cancel in that form.
/// </summary>
internal sealed class NegativeBinomialLoss(double? theta)
    : RuleLoss<NegativeBinomialLoss.Rule>("negative-binomial", theta, new(theta ?? double.NaN)),
        ILikelihood
{
    /// <summary>At this many times the mean count, theta adds only 0.1% to Poisson's variance.</summary>
    private const double LargestThetaPerMean = 1000;

    /// <summary>Only targets that are nearly all 0 are likeliest below this.</summary>
    private const double LeastTheta = 1e-8;

    /// <summary>The search takes differences over this step in log(theta), and ends once it moves less.</summary>
    private const double FineStep = 1e-4;

    /// <summary>Each step moves log(theta) by 1 at most, so this many span every theta.</summary>
    private const int MaxSteps = 100;

    public override LinkFunction? Link => LinkFunction.Log;

    public override string ParameterName => "theta";

    public override string ParameterMeaning => "The negative binomial's variance is mean + mean^2 / theta.";

    public Loss FirstGuess => NegativeBinomial(1);

    internal override bool IsSelfConcordant => true;

    internal override TargetRange ValidTargets { get; } =
        new(0, "Negative binomial targets", "counts, and so not negative");

    public override double LeastSum(RowData rows) => -ConjugateSum(rows, slopes: rows.Weights, scale: 0);

    /// <summary>Newton's method on log(theta), from the present theta.</summary>
    public Loss Likeliest(RowData rows, ReadOnlySpan<double> z, Func<double, double> total)
    {
        double largest = LargestThetaPerMean * Math.Max(1, total(Vectors.Dot(rows.Weights, rows.Targets)));
        double estimate = Parameter!.Value;
        double moved = double.PositiveInfinity;
        for (int step = 0; step < MaxSteps && moved > FineStep; step++)
        {
            double score = total(ScoreAt(estimate, rows, z));
            double information = (score - total(ScoreAt(estimate * Math.Exp(FineStep), rows, z))) / FineStep;
            double move = information > Math.Abs(score) ? score / information : Math.CopySign(1, score);
            double next = Math.Clamp(estimate * Math.Exp(move), LeastTheta, largest);
            moved = Math.Abs(Math.Log(next / estimate));
            estimate = next;
        }

        const string Caveat =
            "The counts vary no more than Poisson's would, so theta has no finite estimate. The poisson loss will do.";
        return new NegativeBinomialLoss(estimate) { Warnings = estimate == largest ? [Caveat] : [] };
    }

    /// <summary>The derivative of the log likelihood in log(theta).</summary>
    private static double ScoreAt(double theta, RowData rows, ReadOnlySpan<double> z)
    {
        double ofTheta = Digamma(theta);
        double sum = 0;
        for (int i = 0; i < z.Length; i++)
        {
            if (rows.Weights[i] == 0)
                continue;

            double y = rows.Targets[i];
            double mean = Math.Exp(z[i]);
            double ofCount = y == 0 ? 0 : Digamma(y + theta) - ofTheta;
            sum += rows.Weights[i] * (ofCount - double.LogP1(mean / theta) + (mean - y) / (mean + theta));
        }
        return theta * sum;
    }

    /// <summary>By recurrence up to 10, from where the asymptotic series is good to 1e-13.</summary>
    private static double Digamma(double x)
    {
        double shifted = 0;
        for (; x < 10; x++)
            shifted -= 1 / x;

        double r = 1 / (x * x);
        double series = r * (1.0 / 12 - r * (1.0 / 120 - r * (1.0 / 252 - r * (1.0 / 240 - r / 132))));
        return shifted + Math.Log(x) - 0.5 / x - series;
    }

    internal readonly struct Rule(double theta) : ILossRule
    {
        /// <summary>A row far from its count has a slope but almost no curvature. This holds its step to 10.</summary>
        private const double LeastWeightPerSlope = 0.1;

        /// <summary>Keeps a quotient finite where its multiplier is 0.</summary>
        private const double LeastDivisor = 1e-200;

        private readonly double logTheta = Math.Log(theta);

        private static LogisticLoss.Rule Logistic => default;

        [MethodImpl(Simd.Inline)]
        public V Value<V>(V z, V y)
            where V : struct, ISimd<V>
        {
            V u = z - V.Of(logTheta);
            return V.Of(theta) * (V.Of(logTheta) + Logistic.Value(u, V.Of(-1))) + y * Logistic.Value(u, V.Of(1));
        }

        [MethodImpl(Simd.Inline)]
        public V Slope<V>(V z, V y, out V curvature)
            where V : struct, ISimd<V>
        {
            V u = z - V.Of(logTheta);
            V ofFailures = V.Of(theta) * Logistic.Slope(u, V.Of(-1), out V ofOne);
            curvature = (y + V.Of(theta)) * ofOne;
            return ofFailures + y * Logistic.Slope(u, V.Of(1), out _);
        }

        [MethodImpl(Simd.Inline)]
        public V Change<V>(V z, V dz, V y)
            where V : struct, ISimd<V>
        {
            V u = z - V.Of(logTheta);
            return V.Of(theta) * Logistic.Change(u, dz, V.Of(-1)) + y * Logistic.Change(u, dz, V.Of(1));
        }

        /// <summary>
        /// With a = y + slope and b = theta - slope: a log(a / (a + b)) + b log(b / (a + b)) - b log(theta).
        /// </summary>
        [MethodImpl(Simd.Inline)]
        public V Conjugate<V>(V slope, V y)
            where V : struct, ISimd<V>
        {
            V a = V.Max(y + slope, default);
            V b = V.Max(V.Of(theta) - slope, default);
            V within = TimesLogOfShare(a, b) + TimesLogOfShare(b, a) - b * V.Of(logTheta);
            V excess = V.Max(-slope - V.Of(1 + SlopeRounding) * y, slope - V.Of((1 + SlopeRounding) * theta));
            return V.IfLess(default, excess, V.Of(double.PositiveInfinity), within);
        }

        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => V.Of(LeastWeightPerSlope) * V.Abs(slope);

        [MethodImpl(Simd.Inline)]
        private static V TimesLogOfShare<V>(V part, V rest)
            where V : struct, ISimd<V> => -part * SimdMath.Log1P(rest / V.Max(part, V.Of(LeastDivisor)));
    }
}
