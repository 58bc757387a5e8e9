namespace L1Native;

/// <summary>
/// Looks for a way down through the entries on kinks whose gradients just reach their thresholds. Leaving such a kink
/// costs nothing to first order, so curvature decides, and the Hessian on the support alone does not show it.
/// </summary>
internal sealed class EdgeEscape(SolveState state)
{
    /// <summary>Each edge that is tried alone costs a call of the oracle. Only contrived problems have more.</summary>
    private const int MostSingleEdges = 64;

    /// <summary>
    /// A smaller share of a direction is the oracle's rounding, and must not lift an entry off its kink.
    /// </summary>
    private const double NoiseShare = 1e-6;

    private readonly Objective objective = state.Objective;
    private readonly SupportHessian hessian = new(state);
    private readonly LanczosOracle oracle = new(stopsEarly: true);
    private readonly double[] distances = new double[state.Objective.Dimension];

    /// <summary>How far a residual within the tolerance can move an entry.</summary>
    private double KinkMargin => state.Tolerance / state.Units.Curvature;

    /// <summary>Aims along a way down and returns the step to take, or null if none was found.</summary>
    public double? TryAim()
    {
        if (objective.Penalty.Groups is not null)
            return null;

        objective.Penalty.Piece.BreakpointDistances(objective.X, distances);
        List<int> edges = ListEdges();
        if (edges.Count == 0 || objective.IsLocallyConvex())
            return null;

        // If no direction on all of them curves down, then none on the side that they may take does.
        if (FindDirection(edges) is not double[] joint)
            return null;
        if (TryBothWays(joint) is double jointStep)
            return jointStep;

        // With one edge, a direction or its opposite is always on the right side.
        foreach (int edge in edges.Take(MostSingleEdges))
        {
            if (FindDirection([edge]) is double[] single && TryBothWays(single) is double step)
                return step;
        }

        return null;
    }

    /// <summary>An entry that rounding has lifted just off its kink is as one-sided as a zero.</summary>
    private bool IsNearKink(int j) => Math.Abs(distances[j]) <= KinkMargin;

    private double KinkOf(int j) => objective.X[j] - distances[j];

    private List<int> ListEdges()
    {
        var edges = new List<int>();
        PenaltyTerms penalty = objective.Penalty.Terms;
        for (int j = 0; j < objective.Dimension; j++)
        {
            if (IsNearKink(j) && penalty.Violation(j, KinkOf(j), objective.Gradient[j]) >= -state.Tolerance)
                edges.Add(j);
        }

        return edges;
    }

    /// <summary>
    /// A direction of negative curvature on the support and the edges, as long as that curvature is strong.
    /// </summary>
    private double[]? FindDirection(List<int> edges)
    {
        int support = objective.Penalty.ListSupport(objective.X, KinkMargin, state.Indices);
        edges.CopyTo(state.Indices, support);
        hessian.Select(support + edges.Count);

        double[] direction = new double[hessian.Size];
        (Verdict verdict, double curvature) = hessian.Search(oracle, direction);
        Vectors.Scale(new PaperSearches(state).LengthFor(curvature), direction, direction);
        return verdict == Verdict.DirectionFound ? direction : null;
    }

    private double? TryBothWays(double[] direction) => TryStep(direction, sign: 1) ?? TryStep(direction, sign: -1);

    /// <summary>An edge may move only to its cheaper side, so any other move of one is left out.</summary>
    private double? TryStep(double[] direction, double sign)
    {
        using var move = new Scratch(direction.Length);
        double length = Vectors.Norm(direction);
        for (int k = 0; k < direction.Length; k++)
        {
            int j = hessian.Support[k];
            bool climbs = objective.Penalty.Terms.Climbs(j, KinkOf(j), objective.Gradient[j], sign * direction[k]);
            bool staysPut = IsNearKink(j) && (climbs || Math.Abs(direction[k]) < NoiseShare * length);
            move.Span[k] = staysPut ? 0 : sign * direction[k];
        }

        hessian.Aim(move.Span);
        var searches = new PaperSearches(state);
        double? step = searches.AlongNegativeCurvature(length, Method.Auto);
        return step is double found ? searches.Lengthen(found) : null;
    }
}
