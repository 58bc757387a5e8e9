namespace L1Native;

/// <summary>
/// The paper's Algorithm 2: a proximal gradient step while an entry near 0 has a residual, else a Newton-CG step on the other entries,
/// and at a weak first-order point the second phase.
/// </summary>
internal sealed class Pgn2cm(SolveState state) : IAlgorithm
{
    private readonly SecondPhase secondPhase = new(state, Method.Pgn2cm);
    private readonly SupportHessian hessian = new(state);
    private readonly PaperParameters paper = state.Options.Paper;
    private (double Small, double Large) residual;

    private bool IsFirstOrder => residual.Small == 0 && residual.Large <= state.Tolerance;

    public Certificate? Examine(double trueResidual)
    {
        Measure();
        if (IsFirstOrder && state.Smooth.Refresh())
            Measure();
        return IsFirstOrder ? secondPhase.Examine(CertificateKind.Weak) : null;
    }

    public Move Step() =>
        IsFirstOrder ? secondPhase.Step()
        : residual.Small != 0 ? ProximalStep()
        : NewtonStep();

    private void Measure() => residual = Penalty.WeakResidual(state.L1, state.X, state.Gradient, state.Tolerance);

    private Move ProximalStep()
    {
        if (!state.SearchProximal(1, paper.BetaFor(Method.Pgn2cm)).Gains)
            return SolveStatus.Stalled;
        state.Smooth.Advance(1);
        return StepKind.ProximalGradient;
    }

    private Move NewtonStep()
    {
        hessian.SelectSupport(Math.Sqrt(state.Tolerance));
        using Scratch g = new(hessian.Size),
            d = new(hessian.Size);
        hessian.Subgradient(g.Span);
        double epsilon = state.CurvatureTolerance,
            shift = 2 * epsilon * (paper.TauHat ?? Math.Max(1, Math.Pow(residual.Large, paper.Delta)));
        (CappedCgExit exit, double curvature) = CappedCg.Solve(
            hessian,
            g.Span,
            shift,
            epsilon,
            paper.Zeta,
            paper.HessianNormBound ?? 0,
            d.Span
        );
        if (!double.IsFinite(curvature))
            return SolveStatus.NonFinite;
        bool solved = exit is CappedCgExit.Solution or CappedCgExit.Abandoned;
        if (!solved)
        {
            double length = Vectors.Norm(d.Span),
                sign = Vectors.Dot(d.Span, g.Span) >= 0 ? 1 : -1;
            Vectors.Scale(-sign * Math.Abs(curvature) / (length * length) / length, d.Span, d.Span);
        }

        hessian.Aim(d.Span);
        double demand = paper.DecreaseFor(Method.Pgn2cm) * epsilon * Vectors.SquaredNorm(d.Span);
        if (state.Backtrack(paper.NewtonBacktrack, demand) is not double step)
            return SolveStatus.Stalled;
        state.Smooth.Advance(step);
        return solved ? StepKind.NewtonCg : StepKind.NewtonCgCurvature;
    }
}
