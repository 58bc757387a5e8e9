namespace L1Native;

/// <summary>
/// Finds the lambda at which the residual has a given norm, as SPGL1 does. That norm grows with lambda, but never
/// faster, so on log scales its slope is from 0 to 1. The secant method there gives each lambda, and each solve starts
/// from the last and is only as accurate as the search has become.
/// </summary>
/// <param name="state">A solve under the squared loss.</param>
/// <param name="solve">Solves at a lambda, to a relative gap.</param>
internal sealed class NoiseSearch(SolveState state, Func<double, double, Outcome> solve)
{
    /// <summary>The norm is met to this many times the relative gap, which is about its own uncertainty.</summary>
    private const double MissPerGap = 10;

    /// <summary>A solve's gap is this share of the last miss, since the next miss is far smaller.</summary>
    private const double GapPerMiss = 0.01;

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
        double gap = finalGap;
        for (int solves = 1; ; solves++)
        {
            Outcome outcome = solve(lambda, gap);
            double miss = Math.Log(Norm / noise);
            bool isMet = Math.Abs(miss) <= MissPerGap * finalGap;
            bool isNull = miss < 0 && objective.IsAtNullModel;
            if (outcome.Status != SolveStatus.Converged || (gap == finalGap && (isMet || isNull)))
                return isMet ? outcome : Explain(outcome);
            if (solves == MaxSolves || (miss > 0 && lambda < LeastLambdaShare * firstLambda))
                return Explain(outcome with { Status = SolveStatus.Stalled, Certificate = default });

            gap = isNull ? finalGap : Math.Max(finalGap, GapPerMiss * Math.Min(1, Math.Abs(miss)));
            if (!isMet && !isNull)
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

    private Outcome Explain(Outcome outcome)
    {
        string reached = FormattableString.Invariant($"The residual's norm is {Norm:G6}, not {noise:G6}");
        string cause = outcome.Status switch
        {
            SolveStatus.Converged => "since it is no greater even with every penalised entry at 0",
            SolveStatus.Stalled when Norm > noise => "and least squares itself may leave more than that noise",
            _ => "since the search for lambda stopped short",
        };
        Warnings = [$"{reached}, {cause}."];
        return outcome;
    }
}
