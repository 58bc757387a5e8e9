namespace L1Native;

/// <summary>
/// The paper's Algorithm 1, HPGNCM: proximal gradient steps until |G_t| is within the tolerance, and then the second
/// phase. Line numbers are those of its listing.
/// </summary>
internal sealed class Hpgncm(SolveState state) : IAlgorithm
{
    private readonly PaperSearches searches = new(state);
    private readonly SecondPhase secondPhase = new(state, Method.Hpgncm);
    private ProximalTrial trial;

    /// <summary>Line 4: whether |G_t| is at most eps_g.</summary>
    private bool IsFirstOrder => trial.Residual <= state.Tolerance && !secondPhase.IsPremature;

    public Certificate? Examine(double trueResidual)
    {
        ChooseStepLength();
        if (!IsFirstOrder)
            return null;

        // A certificate must not rest on rounding that the steps have gathered.
        bool changed = state.Objective.Refresh();
        if (changed)
            ChooseStepLength();

        return IsFirstOrder ? secondPhase.Examine(CertificateKind.StrongStar) : null;
    }

    public Move Step() => IsFirstOrder ? secondPhase.NegativeCurvatureStep() : ProximalGradientStep();

    /// <summary>Line 3: choose t = beta^j, and compute |G_t|.</summary>
    private void ChooseStepLength() => trial = searches.Proximal(first: 1, state.Options.Paper.BetaFor(Method.Hpgncm));

    /// <summary>Line 5, the ProxG step: accept the trial.</summary>
    private Move ProximalGradientStep()
    {
        if (!trial.Gains)
            return SolveStatus.Stalled;

        state.Objective.Advance(1);
        return StepKind.ProximalGradient;
    }
}
