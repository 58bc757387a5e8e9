namespace L1Native;

/// <summary>The paper's Algorithm 1: proximal gradient steps until |G_t| is within the tolerance, and then the second phase.</summary>
internal sealed class Hpgncm(SolveState state) : IAlgorithm
{
    private readonly SecondPhase secondPhase = new(state, Method.Hpgncm);
    private bool firstOrder,
        gains;

    public Certificate? Examine(double trueResidual)
    {
        SearchProximal();
        if (firstOrder && state.Smooth.Refresh())
            SearchProximal();
        return firstOrder ? secondPhase.Examine(CertificateKind.StrongStar) : null;
    }

    public Move Step()
    {
        if (firstOrder)
            return secondPhase.Step();
        if (!gains)
            return SolveStatus.Stalled;
        state.Smooth.Advance(1);
        return StepKind.ProximalGradient;
    }

    private void SearchProximal()
    {
        (double residual, gains) = state.SearchProximal(1, state.Options.Paper.BetaFor(Method.Hpgncm));
        firstOrder = residual <= state.Tolerance;
    }
}
