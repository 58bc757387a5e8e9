namespace L1Native;

/// <summary>The paper's second phase: certify a first-order point, or leave it along negative curvature.</summary>
internal sealed class SecondPhase(SolveState state, Method method)
{
    private readonly LanczosOracle oracle = new(stopsEarly: method == Method.Auto);
    private readonly SupportHessian hessian = new(state);

    /// <summary>The length of the paper's d, or NaN if the oracle gave no verdict.</summary>
    private double length;

    /// <summary>Returns the certificate, or else prepares <see cref="Step"/>. Only a strong certificate needs the unscaled Hessian.</summary>
    public Certificate? Examine(CertificateKind kind)
    {
        if (state.Options.FirstPhaseOnly)
            return new(CertificateKind.None);
        hessian.SelectSupport(0);
        if (hessian.Size == 0)
            return new(kind);
        if (kind != CertificateKind.Strong)
            hessian.ScaleSmallEntries(Math.Sqrt(state.Tolerance));
        using Scratch direction = new(hessian.Size),
            subgradient = new(hessian.Size);
        PaperParameters paper = state.Options.Paper;
        state.Smooth.Work.OracleCalls++;
        (Verdict verdict, double curvature) = oracle.Search(
            hessian,
            state.CurvatureTolerance,
            paper.OracleFailureProbability,
            paper.HessianNormBound,
            state.Random,
            direction.Span
        );
        if (verdict == Verdict.Certified)
            return new(kind, curvature);
        length = Math.Abs(curvature);
        if (verdict == Verdict.None)
            return null;
        hessian.Subgradient(subgradient.Span);
        hessian.Scale(direction.Span);
        Vectors.Scale(
            Vectors.Dot(subgradient.Span, direction.Span) >= 0 ? -length : length,
            direction.Span,
            direction.Span
        );
        hessian.Aim(direction.Span);
        return null;
    }

    /// <summary>The paper's step along the direction that <see cref="Examine"/> found.</summary>
    public Move Step()
    {
        if (double.IsNaN(length))
            return SolveStatus.NonFinite;
        PaperParameters paper = state.Options.Paper;
        if (
            state.Backtrack(paper.CurvatureBacktrack, paper.DecreaseFor(method) * length * length * length)
            is not double step
        )
            return SolveStatus.Stalled;

        // Slight curvature gives the paper's step a slight length. Going further only adds to its guaranteed gain.
        for (
            double gain = state.Gain(step), further;
            method == Method.Auto && step < 1e12 && (further = state.Gain(2 * step)) > gain;
            gain = further
        )
            step *= 2;
        state.Smooth.Advance(step);
        return StepKind.NegativeCurvature;
    }
}
