namespace L1Native;

/// <summary>
/// Finds objectives with no finite minimiser. A logistic or Poisson gradient fades along such a direction, so the
/// solvers' own test is met far out on it. The verdict rests on a direction that is checked row by row.
/// </summary>
internal sealed class Recession(SolveState state)
{
    /// <summary>An objective this low, where a solver has given up, has run off towards minus infinity.</summary>
    private const double Abyss = -1e100;

    /// <summary>The move in a row's prediction that still counts as none.</summary>
    private const double Slack = 1e-7;

    /// <summary>Newton's step moves a receding row by about 1, so a move under this shows that none recedes.</summary>
    private const double LeastRecedingMove = 0.1;

    /// <summary>A step is worth refining only while the other rows move less than this share as far.</summary>
    private const double LargestOtherShare = 0.05;

    /// <summary>One Newton step on a coupled loss leaves the other moves under this share of a receding one.</summary>
    private const double CoupledSlackShare = 1e-4;

    /// <summary>Each round shrinks the other rows' moves by orders of magnitude, so a few reach the slack.</summary>
    private const int MaxRounds = 5;

    /// <summary>The Newton equations are solved well beyond the slack.</summary>
    private const double NewtonAccuracy = 1e-10;

    /// <summary>Rounding makes CG need more than one product for each unknown.</summary>
    private const int SpareProducts = 20;

    /// <summary>A prediction this far out leaves its row a slope of about 1e-13.</summary>
    private const double SaturatingEffect = 30;

    private readonly List<int> unresisted = [];

    /// <summary>
    /// The coordinates that had no penalty at the last verdict. Only they decide it, so a path seldom asks again.
    /// </summary>
    private int[] judged = [];
    private SolveStatus? verdict;

    /// <summary>
    /// Unbounded if the objective falls forever, and null if not. Where far cells make it seem to, the point is no
    /// answer either, and has stalled.
    /// </summary>
    public SolveStatus? Judge(double value, SolveStatus status)
    {
        if (value < Abyss && status != SolveStatus.Converged)
            return SolveStatus.Unbounded;
        if (status == SolveStatus.NonFinite)
            return null;
        if (state.Objective is not CompositeObjective { Losses.Loss.CanRecede: true } objective)
            return null;

        objective.Penalty.ListUnresisted(objective.X, objective.Gradient, unresisted);
        if (unresisted.Count == 0)
            return null;
        if (unresisted.SequenceEqual(judged))
            return verdict;

        unresisted.CopyTo(state.Indices);
        verdict = Search(objective, unresisted.Count) ?? (IsOnPlateau(objective) ? SolveStatus.Stalled : null);
        judged = verdict is not null || status == SolveStatus.Converged ? [.. unresisted] : [];
        return verdict;
    }

    /// <summary>Looks for a direction in the first <paramref name="count"/> of the state's list of indices.</summary>
    private SolveStatus? Search(CompositeObjective objective, int count)
    {
        var newton = new NewtonSystem(state);
        newton.Hessian.Select(count);
        var columns = objective.NewSubset(count);
        columns.Select(newton.Hessian.Support);
        using var gradient = new Scratch(count);
        using var direction = new Scratch(count);

        // Where all the labels can be separated, the point itself separates them.
        Vectors.Gather(newton.Hessian.Support, objective.X, direction.Span);
        if (MeasureMoves(objective, columns, direction.Span) is { Receding: > 0, Other: 0 } && IsOpen(direction.Span))
            return VerdictOn(objective, direction.Span);

        // Otherwise Newton's step moves only the rows that can recede.
        newton.Hessian.Subgradient(gradient.Span);
        for (int round = 0; round < MaxRounds; round++)
        {
            newton.Solve(gradient.Span, shift: 0, NewtonAccuracy, 2 * count + SpareProducts, direction.Span);
            RowMoves moves = MeasureMoves(objective, columns, direction.Span);
            if (!moves.ArePromising)
                return null;

            // Under a coupled loss, no row can be given a slope alone.
            if (!objective.Losses.HasDiagonalHessian)
                return moves.Other <= CoupledSlackShare * moves.Receding ? VerdictOn(objective, direction.Span) : null;

            // A row that is merely far out moves once, but not again when it alone has a slope.
            if (round > 0 && moves.Other <= Slack)
                return VerdictOn(objective, direction.Span);

            KeepRecedingSlopes(objective, moves);
            columns.ApplyAdjoint(objective.Image, gradient.Span);
        }

        return null;
    }

    /// <summary>
    /// For a direction that moves the other rows by no more than the slack. Beside a far cell, all the rest of a column
    /// moves them as little, and yet holds the direction back in the end.
    /// </summary>
    private SolveStatus? VerdictOn(CompositeObjective objective, ReadOnlySpan<double> direction)
    {
        if (!IsOpen(direction))
            return null;

        foreach (FarColumn far in FarColumn.Among(objective, unresisted, FarColumn.HiddenFromSteps))
        {
            if (Math.Abs(direction[far.Place]) * far.Size > LeastRecedingMove)
                return SolveStatus.Stalled;
        }

        return SolveStatus.Unbounded;
    }

    /// <summary>
    /// Whether a far cell has taken its row beyond all slope and curvature, while the rest of its column has no effect
    /// yet. The objective is then flat to rounding, but falls further on.
    /// </summary>
    private bool IsOnPlateau(CompositeObjective objective) =>
        FarColumn
            .Among(objective, unresisted, FarColumn.HiddenFromProducts)
            .Select(far => Math.Abs(objective.X[unresisted[far.Place]]) * far.Size)
            .Any(effect => effect > SaturatingEffect && effect * FarColumn.HiddenFromProducts < LeastRecedingMove);

    /// <summary>Whether no bound stands in the way of a direction.</summary>
    private bool IsOpen(ReadOnlySpan<double> direction)
    {
        PenaltyTerms penalty = state.Objective.Penalty.Terms;
        for (int k = 0; k < direction.Length; k++)
        {
            if (Math.Abs(direction[k]) > Slack && !penalty.IsOpenTowards(unresisted[k], direction[k]))
                return false;
        }

        return true;
    }

    /// <summary>Leaves the direction's image in the objective.</summary>
    private static RowMoves MeasureMoves(
        CompositeObjective objective,
        ColumnSubset columns,
        ReadOnlySpan<double> direction
    )
    {
        columns.Apply(direction, objective.Image);
        (double receding, double other) = objective.Losses.MeasureRecession(objective.Image);
        return new(receding, other);
    }

    /// <summary>
    /// Turns the image into slopes on the receding rows alone. Those have almost no curvature, so the next step moves
    /// the others still less.
    /// </summary>
    private static void KeepRecedingSlopes(CompositeObjective objective, RowMoves moves)
    {
        double[] image = objective.Image;
        for (int i = 0; i < image.Length; i++)
        {
            bool recedes = objective.Losses.Weights[i] > 0 && Math.Abs(image[i]) > 2 * moves.Other;
            image[i] = recedes ? -objective.Curvatures[i] * image[i] : 0;
        }
    }

    /// <summary>The furthest that a direction moves a row down its loss forever, and any other way.</summary>
    private readonly record struct RowMoves(double Receding, double Other)
    {
        public bool ArePromising => Receding > LeastRecedingMove && Other < LargestOtherShare * Receding;
    }
}
