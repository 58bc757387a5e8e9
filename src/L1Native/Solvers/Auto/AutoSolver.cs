namespace L1Native;

/// <summary>
/// The automatic solver's outer loop. An engine proposes each step, and a line search on the true objective has
/// accepted it, so the objective never rises. <see cref="Route"/> says which engine to ask, and
/// <see cref="Safeguard"/> falls back on the paper's own step when they crawl. At a first-order point of a
/// nonconvex objective, the paper's second phase gives the certificate or a way down.
/// </summary>
internal sealed class AutoSolver(SolveState state) : IAlgorithm
{
    /// <summary>The main engine, its successor and the Newton finish may each be asked for one step.</summary>
    private const int MaxAttempts = 3;

    private readonly Objective objective = state.Objective;
    private readonly Engines engines = new(state);
    private readonly Safeguard safeguard = new(state);
    private readonly Stagnation stagnation = new(state);
    private SecondPhase? secondPhase;
    private NewtonSystem? newtonSystem;
    private EdgeEscape? edges;
    private GapProof? proof;
    private bool shedsSurplus;
    private Aim aim;
    private double residual;

    /// <summary>Whether an engine has paused in mid-search, at a point that has been examined already.</summary>
    private bool isUnderway;

    /// <summary>A way down from a point that would otherwise have been certified. Its direction is aimed.</summary>
    private (StepKind Kind, double Step)? escape;

    private enum Aim
    {
        /// <summary>A residual within the tolerance.</summary>
        FirstOrder,

        /// <summary>A second-order certificate, or else a way down along negative curvature.</summary>
        SecondOrder,

        /// <summary>A duality gap that proves the point accurate.</summary>
        Proof,
    }

    public double? KnownGap => proof?.Gap;

    private bool IsFirstOrder => residual <= state.Tolerance;

    private Aim AimAfterFirstOrder => proof is null ? Aim.SecondOrder : Aim.Proof;

    public void Begin(SolveRequest request)
    {
        engines.Begin();
        safeguard.Begin();
        stagnation.Begin();
        isUnderway = false;
        proof = request.Proof is null ? null : new GapProof(state, (CompositeObjective)objective, request.Proof);
        shedsSurplus = request.Proof is { ShedsSurplus: true };
        aim = request.Proof is { KeepsTolerance: false } ? Aim.Proof : Aim.FirstOrder;
    }

    public Certificate? Examine(double trueResidual)
    {
        if (isUnderway)
            return null;

        residual = trueResidual;
        escape = null;
        if (aim != Aim.Proof)
            aim = IsFirstOrder && ConfirmResidual() ? AimAfterFirstOrder : Aim.FirstOrder;

        return aim switch
        {
            Aim.Proof => proof!.Holds(residual) && !(shedsSurplus && TryAimAtSurplus())
                ? new(CertificateKind.Convex)
                : null,
            Aim.SecondOrder => CertifyOrEscape(),
            _ => null,
        };
    }

    public Move Step()
    {
        if (!isUnderway)
        {
            if (MoveWithoutEngines() is Move move)
                return move;
            engines.Review(residual);
        }

        if (TryEngineStep() is StepKind kind)
            return kind;
        if (state.Deadline.Reason is SolveStatus reason)
        {
            CutShort();
            return reason;
        }

        if (safeguard.TryProximalStep())
            return StepKind.ProximalGradient;

        return Conclude();
    }

    public void CutShort()
    {
        if (!isUnderway || engines.Current.ProposeNow() is not Proposal proposal)
            return;

        objective.Advance(proposal.Step);
        proof?.Forget();
    }

    /// <summary>A way down from a first-order point, an ending, or the safeguard's step, if one is due.</summary>
    private Move? MoveWithoutEngines()
    {
        if (escape is (StepKind escapeKind, double step))
        {
            objective.Advance(step);
            return escapeKind;
        }

        if (aim == Aim.SecondOrder)
            return secondPhase!.NegativeCurvatureStep();
        if (proof is { IsExhausted: true })
            return SolveStatus.Stalled;
        if (stagnation.HasSetIn(residual))
            return Conclude();
        if (safeguard.IsDue && safeguard.TryProximalStep())
            return StepKind.ProximalGradient;
        return null;
    }

    /// <summary>
    /// Where rounding leaves no step, the gap has the last word, or else the tolerance at this point.
    /// </summary>
    private Move Conclude()
    {
        if (proof is not null)
            return proof.HoldsAtLast() ? new Certificate(CertificateKind.Convex) : SolveStatus.Stalled;
        if (IsFirstOrder || !ConfirmResidual())
            return SolveStatus.Stalled;
        return Examine(residual) is Certificate certificate ? certificate : Step();
    }

    /// <summary>
    /// A certificate must rest neither on gathered rounding, nor on a tolerance meant for another point.
    /// </summary>
    private bool ConfirmResidual()
    {
        bool changed = objective.Refresh();
        if (changed)
            residual = objective.Residual();
        state.ReviewTolerance();
        return IsFirstOrder;
    }

    /// <summary>Curvature on the support is not enough for a minimum. Two other ways down must be closed too.</summary>
    private Certificate? CertifyOrEscape()
    {
        if (state.Options.FirstPhaseOnly)
            return new(CertificateKind.None);

        if (TryAimAtSurplus())
            return null;
        if (objective.IsConvex)
            return new(CertificateKind.Convex);

        edges ??= new EdgeEscape(state);
        if (edges.TryAim() is double step)
        {
            escape = (StepKind.NegativeCurvature, step);
            return null;
        }

        // A search that the deadline cut short shows nothing.
        return state.Deadline.Reason is null ? Certify() : null;
    }

    private bool TryAimAtSurplus()
    {
        if (objective is CompositeObjective composite && new SurplusEscape(state, composite).TryAim())
            escape = (StepKind.NullSpace, 1);
        return escape is not null;
    }

    /// <summary>Tries the proofs of second-order optimality, from the cheapest to the dearest.</summary>
    private Certificate? Certify()
    {
        if (objective.IsLocallyConvex() || ShiftedHessianFactors())
            return new(CertificateKind.Strong);

        secondPhase ??= new SecondPhase(state, Method.Auto);
        return secondPhase.Examine(CertificateKind.Strong);
    }

    /// <summary>A Cholesky factor of H + eps_h I proves that no eigenvalue is below -eps_h.</summary>
    private bool ShiftedHessianFactors()
    {
        newtonSystem ??= new NewtonSystem(state);
        newtonSystem.Hessian.SelectSupport();
        return newtonSystem.TryFactor(state.CurvatureTolerance);
    }

    /// <summary>Asks the engines in turn until one gains, and takes its step.</summary>
    private StepKind? TryEngineStep()
    {
        for (int attempt = 0; attempt < MaxAttempts && !state.Deadline.HasPassed(); attempt++)
        {
            IEngine engine = engines.Current;
            Proposal? found = engine.Propose(residual);
            isUnderway = found is { IsUnderway: true };
            if (isUnderway)
                return engine.Kind;

            if (found is Proposal proposal)
            {
                safeguard.Note(proposal, residual);
                objective.Advance(proposal.Step);
                return engine.Kind;
            }

            if (!engines.TryAnother())
                break;
        }

        return null;
    }
}
