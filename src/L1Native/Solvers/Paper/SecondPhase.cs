namespace L1Native;

/// <summary>
/// The paper's second phase: certify a first-order point, or leave it along negative curvature. It is the same in
/// both algorithms, and line numbers are those of Algorithm 1.
/// </summary>
internal sealed class SecondPhase(SolveState state, Method method)
{
    private readonly PaperSearches searches = new(state);
    private readonly LanczosOracle oracle = new(stopsEarly: method == Method.Auto);
    private readonly SupportHessian hessian = new(state);

    /// <summary>The length of the paper's d, or null if the oracle gave no verdict.</summary>
    private double? length;

    /// <summary>
    /// Whether the first phase must go on past the paper's own test, until the true residual is small too.
    /// </summary>
    public bool IsPremature => NeedsStrongPoint && state.Objective.Residual() > state.Tolerance;

    /// <summary>
    /// A concave penalty is chosen for its exact zeros, so every method owes it the strong certificate.
    /// </summary>
    private bool NeedsStrongPoint => !state.Objective.Penalty.Piece.IsConvex;

    /// <summary>Returns the certificate, or else aims for <see cref="NegativeCurvatureStep"/>.</summary>
    public Certificate? Examine(CertificateKind kind)
    {
        if (state.Options.FirstPhaseOnly)
            return new(CertificateKind.None);

        if (NeedsStrongPoint)
            kind = CertificateKind.Strong;

        // Lines 7 and 8: an empty support has no curvature to check.
        hessian.SelectSupport();
        if (hessian.Size == 0)
            return new(kind);

        // Line 10: call the oracle on S H S. Only a strong certificate needs the unscaled Hessian.
        if (kind != CertificateKind.Strong)
            hessian.ScaleSmallEntries(Math.Sqrt(state.Tolerance));
        using var eigenvector = new Scratch(hessian.Size);
        (Verdict verdict, double curvature) = hessian.Search(oracle, eigenvector.Span);

        // Lines 11 and 12: stop if no eigenvalue is below -eps_h.
        if (verdict == Verdict.Certified)
            return new(kind, curvature);

        length = verdict == Verdict.DirectionFound ? searches.LengthFor(curvature) : null;
        if (length is not null)
            AimDownhill(eigenvector.Span, length.Value);
        return null;
    }

    /// <summary>Line 15: backtrack along S d until phi falls by eta theta^2j |d|^3.</summary>
    public Move NegativeCurvatureStep()
    {
        if (length is not double norm)
            return SolveStatus.NonFinite;

        if (searches.AlongNegativeCurvature(norm, method) is not double step)
            return SolveStatus.Stalled;

        state.Objective.Advance(method == Method.Auto ? searches.Lengthen(step) : step);
        return StepKind.NegativeCurvature;
    }

    /// <summary>Line 14: d = -sgn(g'S u) |u'S H S u| u. It aims along S d.</summary>
    private void AimDownhill(Span<double> u, double norm)
    {
        using var g = new Scratch(hessian.Size);
        hessian.Subgradient(g.Span);
        hessian.Scale(u);
        double sign = Vectors.Dot(g.Span, u) >= 0 ? 1 : -1;
        Vectors.Scale(-sign * norm, u, u);
        hessian.Aim(u);
    }
}
