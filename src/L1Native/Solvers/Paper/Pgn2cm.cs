namespace L1Native;

/// <summary>
/// The paper's Algorithm 2, PGN2CM: a proximal gradient step while an entry near 0 has a residual, else a Newton-CG
/// step on the other entries, and at a weak first-order point the second phase. Line numbers are those of its listing.
/// </summary>
internal sealed class Pgn2cm(SolveState state) : IAlgorithm
{
    private readonly PaperSearches searches = new(state);
    private readonly SecondPhase secondPhase = new(state, Method.Pgn2cm);
    private readonly SupportHessian hessian = new(state);
    private readonly PaperParameters paper = state.Options.Paper;
    private WeakResidual residual;

    private enum Case
    {
        /// <summary>Line 3: g^eps is not 0 on the entries near 0.</summary>
        ProximalGradient,

        /// <summary>Line 5: it is, but its norm on the other entries is above eps_g.</summary>
        NewtonCg,

        /// <summary>Line 13: the point is a weak first-order point.</summary>
        SecondPhase,
    }

    private Case Current
    {
        get
        {
            if (residual.Small != 0)
                return Case.ProximalGradient;

            if (!(residual.Large <= state.Tolerance))
                return Case.NewtonCg;
            return secondPhase.IsPremature ? Case.ProximalGradient : Case.SecondPhase;
        }
    }

    public Certificate? Examine(double trueResidual)
    {
        MeasureResidual();
        if (Current != Case.SecondPhase)
            return null;

        // A certificate must not rest on rounding that the steps have gathered.
        bool changed = state.Objective.Refresh();
        if (changed)
            MeasureResidual();

        return Current == Case.SecondPhase ? secondPhase.Examine(CertificateKind.Weak) : null;
    }

    public Move Step() =>
        Current switch
        {
            Case.ProximalGradient => ProximalGradientStep(),
            Case.NewtonCg => NewtonCgStep(),
            _ => secondPhase.NegativeCurvatureStep(),
        };

    /// <summary>Line 2: compute g^eps.</summary>
    private void MeasureResidual() => residual = state.Objective.WeakResidual(state.Tolerance);

    /// <summary>Line 4, the ProxG step.</summary>
    private Move ProximalGradientStep()
    {
        ProximalTrial trial = searches.Proximal(first: 1, paper.BetaFor(Method.Pgn2cm));
        if (!trial.Gains)
            return SolveStatus.Stalled;

        state.Objective.Advance(1);
        return StepKind.ProximalGradient;
    }

    private Move NewtonCgStep()
    {
        // Line 6: take H and g on the entries beyond the root of eps_g, and call Capped CG.
        hessian.SelectSupport(margin: Math.Sqrt(state.Tolerance));
        using var g = new Scratch(hessian.Size);
        using var d = new Scratch(hessian.Size);
        hessian.Subgradient(g.Span);
        double epsilon = state.CurvatureTolerance;
        double normBound = paper.HessianNormBound ?? 0;
        (CappedCgExit exit, double curvature) = CappedCg.Solve(
            hessian,
            g.Span,
            Shift(),
            epsilon,
            paper.Zeta,
            normBound,
            d.Span
        );
        if (!double.IsFinite(curvature))
            return SolveStatus.NonFinite;

        // Lines 7 to 11: a direction of negative curvature (NC) is rescaled, and an approximate solution (SOL) is not.
        // An iterate that was abandoned, which exact arithmetic rules out, counts as a solution.
        bool isSolution = exit is CappedCgExit.Solution or CappedCgExit.Abandoned;
        if (!isSolution)
            ScaleCurvatureDirection(d.Span, g.Span, curvature);

        // Line 12: backtrack until phi falls by eta theta^2j eps_h |d|^2.
        hessian.Aim(d.Span);
        double demand = paper.DecreaseFor(Method.Pgn2cm) * epsilon * Vectors.SquaredNorm(d.Span);
        if (searches.Backtrack(paper.NewtonBacktrack, demand) is not double step)
            return SolveStatus.Stalled;

        state.Objective.Advance(step);
        return isSolution ? StepKind.NewtonCg : StepKind.NewtonCgCurvature;
    }

    /// <summary>
    /// The Newton equation's tau |g|^delta. <see cref="PaperParameters.TauHat"/> gives both rules for tau: the default
    /// follows the experiments, and can leave line 6's interval.
    /// </summary>
    private double Shift()
    {
        double multiple = paper.TauHat ?? Math.Max(1, Math.Pow(residual.Large, paper.Delta));
        return 2 * state.CurvatureTolerance * multiple;
    }

    /// <summary>Line 8: d becomes -sgn(d'g) (|d'H d| / |d|^2) d / |d|.</summary>
    private static void ScaleCurvatureDirection(Span<double> d, ReadOnlySpan<double> g, double curvature)
    {
        double length = Vectors.Norm(d);
        double sign = Vectors.Dot(d, g) >= 0 ? 1 : -1;
        Vectors.Scale(-sign * Math.Abs(curvature) / (length * length) / length, d, d);
    }
}
