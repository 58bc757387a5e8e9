using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Whether a working set is likely to hold the whole support of its stage's solution.</summary>
internal enum Coverage
{
    Partial,
    Complete,
}

/// <summary>
/// Working-set selection: keeps the set to the support and the columns with the largest KKT ratios, |g_j| / lambda_j.
/// </summary>
internal sealed class Selection(SolveState state, CompositeObjective objective, WorkingSet set)
{
    /// <summary>With no KKT ratio above this many times the stage's, the answer is taken to be near.</summary>
    private const double Near = 1.3;

    /// <summary>How much of the largest ratio's excess the others are expected to share.</summary>
    private const double OutlierShare = 0.3;

    private GradientTrend? trend;
    private bool isFirstSet;

    /// <summary>Called when the penalty has changed.</summary>
    public void Begin()
    {
        isFirstSet = true;
        if (state.IsPath && objective.IsConvex && objective.Penalty.Groups is null)
            (trend ??= new GradientTrend(objective)).Record();
    }

    /// <summary>
    /// The least multiple of the penalty at which every violator could join at once, if the set may be large.
    /// </summary>
    public double AffordableMultiple()
    {
        if (!set.CanGrowLarge)
            return double.PositiveInfinity;

        RankOutsiders(bar: 1, out double firstLeftOut);
        return Math.Max(1, firstLeftOut);
    }

    /// <summary>Updates the set for a multiple of the penalty, given the largest KKT ratio.</summary>
    public Coverage Update(double multiple, double largestRatio)
    {
        // The strong rule: near the answer, no gradient is expected to move further than the largest must.
        bool isNear = largestRatio <= Near * multiple;
        double bar = isNear ? multiple - ExpectedMove(multiple, largestRatio) : multiple;

        set.Retain(ListPromising(Route.IdleBar(set, bar)));
        Span<int> joining = RankOutsiders(bar, out double firstLeftOut);
        if (isNear && isFirstSet && trend is not null)
            joining = trend.Filter(joining, allowedMove: multiple - bar);
        isFirstSet = false;
        joining.Sort();
        set.Add(joining, ListReserves(joining));
        if (multiple == 1 && !isNear && Route.TakesEveryColumn(objective, set))
            set.Add(ListOutsiders(), reserves: []);

        objective.Screen?.Sharpen(set.Indices);
        bool holdsAllLikely = set.Count == objective.Dimension || (isNear && firstLeftOut < multiple);
        return holdsAllLikely ? Coverage.Complete : Coverage.Partial;
    }

    /// <summary>
    /// How far gradients are expected to move, as a share of their thresholds. On a path, the whole support's have
    /// moved alike. The largest ratio may be that of one weakly penalised column, and so counts for less.
    /// </summary>
    private double ExpectedMove(double multiple, double largestRatio)
    {
        double meanRatio = -Vectors.Dot(objective.Gradient, objective.X) / objective.Penalty.Value(objective.X);
        double move = double.MaxNumber(meanRatio - multiple, OutlierShare * (largestRatio - multiple));
        return Math.Max(0, Math.Min(move, largestRatio - multiple));
    }

    /// <summary>The positions in the set of the columns that are not 0, or reach the bar.</summary>
    [MethodImpl(Simd.Hot)]
    private Span<int> ListPromising(double bar)
    {
        double[] x = objective.X;
        ReadOnlySpan<int> members = set.Indices;
        using var ratios = new Scratch(members.Length);
        objective.Penalty.Piece.KktRatios(x, objective.Gradient, members, ratios.Span);

        int[] positions = state.Indices;
        int count = 0;
        for (int k = 0; k < members.Length; k++)
        {
            // A free column with no gradient has a ratio of NaN, and stays.
            if (x[members[k]] != 0 || !(ratios.Span[k] < bar))
                positions[count++] = k;
        }
        return positions.AsSpan(0, count);
    }

    /// <summary>
    /// Lists the outsiders that may join: those in the support, and then the largest ratios that reach the bar.
    /// </summary>
    /// <param name="bar">The least ratio that may join.</param>
    /// <param name="firstLeftOut">The largest ratio that there was no room for, or 0 if all fit.</param>
    [MethodImpl(Simd.Hot)]
    private Span<int> RankOutsiders(double bar, out double firstLeftOut)
    {
        double[] x = objective.X;
        Span<int> candidates = state.Indices;
        candidates = candidates[..objective.Penalty.Piece.ListCandidates(x, objective.Gradient, bar, candidates)];
        using var priorities = new Scratch(candidates.Length);
        objective.Penalty.Piece.KktRatios(x, objective.Gradient, candidates, priorities.Span);

        PenaltyTerms penalty = objective.Penalty.Terms;
        int count = 0;
        int required = 0;
        int support = 0;
        for (int k = 0; k < candidates.Length; k++)
        {
            int j = candidates[k];
            bool isInSupport = x[j] != 0 || !penalty.IsAtKink(j, x[j]);
            support += isInSupport ? 1 : 0;
            if (set.Contains(j))
                continue;

            required += isInSupport ? 1 : 0;
            candidates[count] = j;
            priorities.Span[count] = isInSupport ? double.NegativeInfinity : -priorities.Span[k];
            count++;
        }

        firstLeftOut = 0;
        int room = required + Route.Intake(objective, set, support);
        if (count <= room)
            return candidates[..count];

        OrderStatistics.Partition(priorities.Span[..count], candidates[..count], room);
        firstLeftOut = -priorities.Span[room];
        return candidates[..room];
    }

    /// <summary>The columns likeliest to join later, where copying those that join now takes a pass anyway.</summary>
    private int[] ListReserves(ReadOnlySpan<int> joining)
    {
        int count = Route.Reserves(objective, set, joining);
        if (count == 0)
            return [];

        int[] order = Identity.Order(objective.Dimension).ToArray();
        using var priorities = new Scratch(order.Length);
        objective.Penalty.Piece.KktRatios(objective.X, objective.Gradient, order, priorities.Span);
        for (int j = 0; j < order.Length; j++)
            priorities.Span[j] = priorities.Span[j] > 0 && !set.Contains(j) ? -priorities.Span[j] : 0;
        foreach (int j in joining)
            priorities.Span[j] = 0;

        OrderStatistics.Partition(priorities.Span, order, count);
        Array.Sort(order, 0, count);
        return order[..count];
    }

    private Span<int> ListOutsiders()
    {
        int count = 0;
        for (int j = 0; j < objective.Dimension; j++)
        {
            if (!set.Contains(j))
                state.Indices[count++] = j;
        }
        return state.Indices.AsSpan(0, count);
    }
}
