using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The automatic solver's outer loop. An engine proposes each step. When a few in a row gain less than a proximal gradient step
/// is sure to, that step is taken. So the objective never rises and the paper's worst-case bound holds whatever the engines do.
/// </summary>
internal sealed class AutoSolver(SolveState state) : IAlgorithm
{
    /// <summary>A proximal step fills the support with every violator, so an engine gets a few chances first.</summary>
    private const int MaxShortfalls = 3;

    private readonly EngineChoice engines = new(state);
    private SecondPhase? secondPhase;
    private NewtonSystem? curvature;
    private double residual,
        steepest;
    private int shortfalls;

    public void Begin()
    {
        engines.Begin();
        shortfalls = 0;
    }

    public Certificate? Examine(double trueResidual)
    {
        residual = trueResidual;
        if (residual > state.Tolerance)
            return null;
        if (state.Smooth.Refresh())
            residual = state.Residual();
        state.ReviewTolerance();
        if (!(residual <= state.Tolerance))
            return null;
        if (state.Options.FirstPhaseOnly)
            return new(CertificateKind.None);
        if (state.Smooth.IsConvex)
            return new(CertificateKind.Convex);
        if (state.Smooth.IsLocallyConvex() || ShiftedHessianFactors())
            return new(CertificateKind.Strong);
        return (secondPhase ??= new(state, Method.Auto)).Examine(CertificateKind.Strong);
    }

    public Move Step()
    {
        if (residual <= state.Tolerance)
            return secondPhase!.Step();
        if (shortfalls >= MaxShortfalls && ProximalStep())
            return StepKind.ProximalGradient;
        engines.Review(residual);
        for (int attempt = 0; attempt < 3 && !state.Deadline.HasPassed(); attempt++)
        {
            IEngine engine = engines.Current;
            if (engine.Propose(residual) is Proposal proposal)
            {
                shortfalls = FallsShort(proposal) ? shortfalls + 1 : 0;
                engines.NoteStep(
                    keptSigns: !state.Smooth.IsConvex
                        && Simd.Max(new SignChangeLoop(state.X, state.Direction, proposal.Step), state.X.Length) == 0
                );
                state.Smooth.Advance(proposal.Step);
                return engine.Kind;
            }

            if (!engines.TryAnother())
                break;
        }

        return state.Deadline.Reason is null && ProximalStep() ? StepKind.ProximalGradient : SolveStatus.Stalled;
    }

    private bool ShiftedHessianFactors()
    {
        curvature ??= new(state);
        curvature.Hessian.SelectSupport(0);
        return curvature.TryFactor(state.CurvatureTolerance);
    }

    private bool ProximalStep()
    {
        shortfalls = 0;
        if (!state.SearchProximal(state.ProximalScale / 4, 4).Gains)
            return false;
        state.Smooth.Advance(1);
        return true;
    }

    /// <summary>
    /// Whether a step gains under half of what a proximal gradient step of length 1 / L is sure to, for a bound L on the curvature.
    /// Where none is known, the Hessian's trace stands in: about the dimension times the steepest curvature met so far.
    /// </summary>
    private bool FallsShort(Proposal proposal)
    {
        double length = proposal.Step * Vectors.Norm(state.Direction);
        steepest = double.MaxNumber(steepest, 2 * Math.Abs(proposal.Predicted - proposal.Gain) / (length * length));
        double bound = state.Smooth.CurvatureBound ?? steepest * state.X.Length,
            enough = 4 * bound * proposal.Gain;
        if (!(bound > 0) || residual * residual <= enough)
            return false;
        using var scratch = new Scratch(state.X.Length);
        return Math.Pow(Penalty.ProximalStep(state.L1, state.X, state.Gradient, bound, scratch.Span), 2) > enough;
    }

    private readonly ref struct SignChangeLoop(ReadOnlySpan<double> x, ReadOnlySpan<double> d, double step) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length),
            d = ref Simd.Start(d, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V before = V.Load(ref x, i),
                move = V.Load(ref d, i);
            return V.IfLess(default, before * V.Fma(V.Of(step), move, before), default, V.Abs(move));
        }
    }
}
