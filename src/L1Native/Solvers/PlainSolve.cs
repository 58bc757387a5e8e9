namespace L1Native;

/// <summary>
/// One call of <see cref="L1Solver"/>: a solve at one lambda, or at each that a noise level leads to.
/// </summary>
internal sealed class PlainSolve(SolveState state)
{
    private readonly Objective objective = state.Objective;
    private readonly SolverOptions options = state.Options;
    private readonly Solver solver = new(state);
    private double lambda;
    private long steps;
    private double? firstResidual;

    public SolveResult Run(double givenLambda, IReadOnlyList<string> warnings)
    {
        SetLambda(givenLambda);
        if (options.HasGroups)
            objective.Penalty.Group(FormGroups(), options.GroupRatio);
        else
            objective.Penalty.Reshape(new Bounds(options).ToBox(objective.Dimension), concavity: null);

        NoiseSearch? search = options.Noise is null ? null : new NoiseSearch(state, SolveAt);
        Outcome outcome = Solve(search);
        return new SolveResult(outcome, objective.X)
        {
            Warnings =
            [
                .. warnings,
                .. options.WarnIfGroupRatioIsUnused(),
                .. search?.Warnings ?? [],
                .. outcome.WarnIfGapIsUnused(options),
                .. search is null ? outcome.WarnIfUnproved(options) : [],
            ],
        };
    }

    private Outcome Solve(NoiseSearch? search)
    {
        try
        {
            if (objective is CompositeObjective composite)
                DotTest.Run(composite.Operator, composite.Work);
            if (search is not null)
                return search.Run(StartAtLambdaMax());

            MoveToStart();
            return SolveAt(lambda, looseness: 1);
        }
        catch (InterruptedException)
        {
            return Solver.Abandon(state, lambda);
        }
    }

    private void SetLambda(double value)
    {
        lambda = value;
        objective.Penalty.SetWeights(lambda, options.PenaltyFactors.Span);
    }

    /// <summary>The steps of all the lambdas count as those of one solve.</summary>
    private Outcome SolveAt(double value, double looseness)
    {
        SetLambda(value);
        Outcome outcome = solver.Run(Request(looseness));
        steps += outcome.Iterations;
        firstResidual ??= outcome.FirstResidual;
        return outcome with { Iterations = steps, FirstResidual = firstResidual };
    }

    /// <summary>The looseness multiplies the gap. A tolerance can only be tightened.</summary>
    private SolveRequest Request(double looseness)
    {
        double tolerance = (options.Tolerance ?? Solver.PaperTolerance) * Math.Min(1, looseness);
        var request = new SolveRequest(options.Method, lambda, () => tolerance)
        {
            MaxIterations = options.MaxIterations - steps,
            OnIteration = options.OnIteration is { } watch
                ? step => watch(step with { Number = steps + step.Number })
                : null,
            ReportsGap = lambda > 0,
        };
        if (options.Tolerance is not null || options.Method != Method.Auto)
            return request;

        double weakest = Vectors.LeastPositive(objective.Penalty.Weights) ?? 0;
        if (!options.StopsOnGap || weakest == 0 || objective is not CompositeObjective { HasGap: true } convex)
            return request with { Tolerance = new NaturalTolerance(state, weakest).Review };

        var proof = new GapRequest(looseness * (options.GapTolerance ?? GapRequest.DefaultShare))
        {
            LeastLoss = convex.Losses.LeastSum(),
            WeakestPenalty = weakest,
            ShedsSurplus = true,
        };
        return request with { Tolerance = () => proof.Share * weakest, Proof = proof };
    }

    /// <summary>
    /// With no start given: A'b where the rows are orthonormal, since that fits them exactly, else 0. Under a log link
    /// it would predict the exponential of the target.
    /// </summary>
    private void MoveToStart()
    {
        using var point = new Scratch(objective.Dimension);
        point.Span.Clear();
        options.Start.Span.CopyTo(point.Span);
        if (
            options.Start.IsEmpty
            && objective
                is CompositeObjective { Operator.HasOrthonormalRows: true, Loss.Link: not LinkFunction.Log } composite
        )
            composite.ApplyAdjoint(composite.Losses.Targets, point.Span);
        objective.MoveTo(point.Span);
    }

    /// <summary>Moves to 0, and returns the least lambda that holds the penalised entries there, or else 1.</summary>
    private double StartAtLambdaMax()
    {
        SetLambda(1);
        objective.MoveTo(new double[objective.Dimension]);
        double lambdaMax = objective.Penalty.Piece.LargestKktRatio(objective.X, objective.Gradient);
        return double.IsNormal(lambdaMax) ? lambdaMax : 1;
    }

    /// <summary>A group's norm has one weight, and no column can be rescaled here to even out its factors.</summary>
    private Grouping FormGroups()
    {
        ReadOnlySpan<int> given = options.Groups.Span;
        ReadOnlySpan<double> factors = options.PenaltyFactors.Span;
        var leaders = new Dictionary<int, int>();
        int[] labels = new int[given.Length];
        double[] sizes = new double[given.Length];
        for (int j = 0; j < given.Length; j++)
        {
            labels[j] = leaders.TryAdd(given[j], j) ? j : leaders[given[j]];
            sizes[labels[j]]++;
            if (!factors.IsEmpty && factors[j] != factors[labels[j]])
                throw Require.BadEntry("Penalty factors", j, factors[j], "equal within each group");
        }

        return new Grouping(labels, Array.ConvertAll(sizes, Math.Sqrt));
    }
}
