namespace L1Native;

/// <summary>
/// Finds the lambda at which the residual has a given norm, as SPGL1 does. That norm grows with lambda, but never
/// faster, so on log scales its slope is from 0 to 1. The secant method there gives each lambda, and each solve starts
/// from the last and is only as accurate as the search has become.
/// </summary>
/// <param name="state">A solve under the squared loss.</param>
/// <param name="solve">Solves at a lambda, to a multiple of the gap or tolerance that the caller asked for.</param>
internal sealed class NoiseSearch(SolveState state, Func<double, double, Outcome> solve)
{
    /// <summary>The norm is met to this many times the relative gap, but at least to three digits.</summary>
    private const double MissPerGap = 10;
    private const double LargestMiss = 1e-3;

    /// <summary>A solve's gap is this share of the last miss, since the next miss is far smaller.</summary>
    private const double GapPerMiss = 0.01;

    /// <summary>
    /// A solve too loose to feel the change in lambda makes all later ones this much tighter, down to a limit.
    /// </summary>
    private const double Tightening = 0.1;
    private const double LeastTightness = 1e-8;

    /// <summary>
    /// The residual is that of least squares, for all purposes, under this share of the first lambda.
    /// </summary>
    private const double LeastLambdaShare = 1e-9;

    /// <summary>The secant method takes about ten solves, so this only ends a hopeless search.</summary>
    private const int MaxSolves = 100;

    /// <summary>A warm start is of little use over more than a tenfold change.</summary>
    private static readonly double LongestStep = Math.Log(10);

    private readonly CompositeObjective objective = (CompositeObjective)state.Objective;
    private readonly double noise = state.Options.Noise!.Value;
    private readonly double finalGap = state.Options.GapTolerance ?? GapRequest.DefaultShare;

    // The last solve's miss, the logarithm of the norm over the noise, and the step from its log lambda.
    private double lastMiss;
    private double lastStep;

    /// <summary>What the caller should know if the noise level was not met.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    private double Norm => Math.Sqrt(2 * objective.LossValue());

    public Outcome Run(double firstLambda)
    {
        double lambda = firstLambda;
        double looseness = 1;
        double tightness = 1;
        for (int solves = 1; ; solves++)
        {
            Outcome outcome = solve(lambda, looseness * tightness);
            double miss = Math.Log(Norm / noise);
            bool isMet = Math.Abs(miss) <= Math.Min(MissPerGap * finalGap, LargestMiss);
            bool isNull = miss < 0 && objective.IsAtNullModel;
            if (outcome.Status != SolveStatus.Converged || (looseness == 1 && (isMet || isNull)))
                return isMet ? outcome : Explain(outcome, isOutOfReach: false);

            bool isOutOfReach = miss > 0 && lambda < LeastLambdaShare * firstLambda;
            if (isOutOfReach || solves == MaxSolves)
                return Explain(outcome with { Status = SolveStatus.Stalled, Certificate = default }, isOutOfReach);

            if (isMet || isNull)
            {
                looseness = 1;
                continue;
            }

            if (miss == lastMiss)
                tightness = Math.Max(LeastTightness, Tightening * tightness);
            looseness = Math.Max(1, GapPerMiss * Math.Min(1, Math.Abs(miss)) / finalGap);
            lambda *= Math.Exp(NextStep(miss));
        }
    }

    private double NextStep(double miss)
    {
        // A slope of 1 never overshoots. Where the last step showed none, the next is twice as long.
        double slope = lastStep == 0 ? 1 : Math.Min(1, (miss - lastMiss) / lastStep);
        double length = slope > 0 ? Math.Abs(miss) / slope : 2 * Math.Abs(lastStep);
        lastMiss = miss;
        return lastStep = -Math.CopySign(double.MinNumber(length, LongestStep), miss);
    }

    private Outcome Explain(Outcome outcome, bool isOutOfReach)
    {
        string reached = FormattableString.Invariant($"The norm of A x - b is {Norm:G6}, not {noise:G6}");
        string cause = outcome.Status switch
        {
            SolveStatus.Converged => "since it is no greater even with every penalised entry at 0",
            _ when isOutOfReach => "and least squares within the bounds, if any, is unlikely to leave less",
            _ => "since the search for lambda stopped short",
        };
        Warnings = [$"{reached}, {cause}."];
        return outcome;
    }
}
