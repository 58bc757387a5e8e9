namespace L1Native;

/// <summary>
/// The engine that needs only gradients: orthant-wise L-BFGS. Each step costs one gradient, which on an operator is two
/// products. With a single pair it is the conjugate gradient method wherever the support has settled.
/// </summary>
/// <param name="state">The solve.</param>
/// <param name="allowance">The steps after which it is spent.</param>
internal sealed class QuasiNewton(SolveState state, double allowance) : IEngine
{
    /// <summary>
    /// A projected step that would climb is shortened up to this often, and then gives way to a gradient step.
    /// </summary>
    private const int MaxHalvings = 4;

    private readonly Objective objective = state.Objective;
    private readonly long earlierHessianVectors = state.Objective.Work.HessianVectors;
    private SecantPairs? pairs;

    public StepKind Kind => StepKind.QuasiNewton;

    public long Steps { get; private set; }

    public bool IsSpent => Steps >= allowance || (Length is double length && Route.IsStiff(objective, length, Steps));

    /// <summary>The products that Newton steps have taken beside this engine.</summary>
    public long HessianVectors => objective.Work.HessianVectors - earlierHessianVectors;

    /// <summary>A gradient step's length, once that is known.</summary>
    private double? Length => Steps > 1 ? pairs!.Length : 1 / objective.CurvatureBound;

    public Proposal? Propose(double residual)
    {
        using var subgradient = new Scratch(objective.Dimension);
        objective.Penalty.Piece.Subgradients(objective.X, objective.Gradient, subgradient.Span);
        pairs?.Update(subgradient.Span, Route.SecantMemory(objective, Steps));
        pairs ??= new SecantPairs(objective, Length ?? 1 / state.Units.Curvature);
        Steps++;

        FindDirection(pairs, subgradient.Span);
        objective.Aim();
        return LineSearch.AlongDirection(objective);
    }

    private void FindDirection(SecantPairs pairs, ReadOnlySpan<double> subgradient)
    {
        NonsmoothPiece piece = objective.Penalty.Piece;
        for (int halvings = 0; halvings <= MaxHalvings; halvings++)
        {
            pairs.Solve(subgradient, objective.Direction);
            if (halvings > 0)
                Vectors.Scale(Math.ScaleB(1, -halvings), objective.Direction, objective.Direction);
            if (piece.KeepInOrthant(objective.X, objective.Gradient, subgradient, objective.Direction) < 0)
                return;
        }

        piece.ProximalStep(objective.X, objective.Gradient, 1 / pairs.Length, objective.Direction);
    }
}
