namespace L1Native;

/// <summary>
/// Finds objectives with no finite minimiser. A logistic or Poisson gradient fades along such a direction, so the solvers' own test
/// is met far out on it. The verdict rests on a direction that is checked row by row.
/// </summary>
internal sealed class Recession(SolveState state)
{
    /// <summary>An objective this low, where a solver has given up, has run off towards minus infinity.</summary>
    private const double Abyss = -1e100;

    /// <summary>The move in a row's prediction that still counts as none.</summary>
    private const double Slack = 1e-7;

    /// <summary>How many coordinates were free at each kind of verdict. Only those decide it, so a path asks once.</summary>
    private int boundedWith,
        unboundedWith = int.MaxValue;

    public bool Exists(double objective, SolveStatus status)
    {
        if (objective < Abyss && status != SolveStatus.Converged)
            return true;
        if (state.Smooth is not CompositePart { Rows.Loss.CanRecede: true } part || status == SolveStatus.NonFinite)
            return false;
        if (state.X.Length - Vectors.CountNonzeros(state.L1) <= boundedWith)
            return false;
        int free = 0;
        for (int j = 0; j < state.X.Length; j++)
        {
            if (state.L1[j] == 0 && (part.Ridge.Length == 0 || part.Ridge[j] == 0))
                state.Indices[free++] = j;
        }

        if (free <= boundedWith || free >= unboundedWith)
            return free > boundedWith;
        bool recedes = Search(part, free);
        if (recedes)
            unboundedWith = free;
        else if (status == SolveStatus.Converged)
            boundedWith = free;
        return recedes;
    }

    private bool Search(CompositePart part, int free)
    {
        var newton = new NewtonSystem(state);
        newton.Hessian.Select(free);
        using Scratch g = new(free),
            d = new(free);
        var columns = new ColumnSubset(part.Operator, part.Ranks, part.Work, free);
        columns.Select(newton.Hessian.Support);

        // The point itself separates the labels where all can be. Otherwise Newton's step moves only the rows that can.
        Vectors.Gather(newton.Hessian.Support, state.X, d.Span);
        if (Moves(part, columns, d.Span) is (> 0, 0))
            return true;
        newton.Hessian.Subgradient(g.Span);
        for (int round = 0; round < 5; round++)
        {
            // A receding row moves by about 1. One that is merely far out does not move again once it alone is pulled on.
            newton.Solve(g.Span, 0, 1e-10, 2 * free + 20, d.Span);
            (double receding, double other) = Moves(part, columns, d.Span);
            if (!(receding > 0.1 && other < 0.05 * receding))
                return false;
            if (round > 0 && other <= Slack)
                return true;

            // Pull on the receding rows alone. They have almost no curvature, so the next step moves the others still less.
            for (int i = 0; i < part.Image.Length; i++)
                part.Image[i] *= Math.Abs(part.Image[i]) > 2 * other ? -part.Curvatures[i] : 0;
            columns.ApplyAdjoint(part.Image, g.Span);
        }

        return false;
    }

    /// <summary>The furthest that a direction moves a row down its loss forever, and any other way.</summary>
    private static (double Receding, double Other) Moves(
        CompositePart part,
        ColumnSubset columns,
        ReadOnlySpan<double> direction
    )
    {
        columns.Apply(direction, part.Image);
        Span<double> moves = [0, 0];
        for (int i = 0; i < part.Image.Length; i++)
        {
            if (part.Rows.Weights[i] == 0)
                part.Image[i] = 0;
            int kind = part.Image[i] * part.Rows.Loss.RecessionSign(part.Rows.Targets[i]) > 0 ? 0 : 1;
            moves[kind] = Math.Max(moves[kind], Math.Abs(part.Image[i]));
        }

        part.Ranks.Max(moves);
        return (moves[0], moves[1]);
    }
}
