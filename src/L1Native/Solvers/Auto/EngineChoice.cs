using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Which engine proposes next: the main one, which <see cref="EngineLadder"/> supplies, or orthant Newton. Newton
/// steps in when the main engine fails, or slows down on a settled support for want of the true Hessian. On a user's
/// function either may be far the faster, so the two take turns with about equal work.
/// </summary>
internal sealed class EngineChoice(SolveState state)
{
    /// <summary>A Newton step that leaves more than this share of the residual is not worth its cost.</summary>
    private const double PayingContraction = 0.3;

    private readonly Objective objective = state.Objective;
    private readonly EngineLadder ladder = new(state);
    private readonly Patience patience = new();
    private OrthantNewton? newton;
    private IEngine? main;
    private Phase phase;
    private double lastResidual;
    private bool lastStepKeptSigns;
    private bool switchedInThisStep;

    private enum Phase
    {
        Main,
        Newton,
    }

    public IEngine Current =>
        phase switch
        {
            Phase.Newton => newton ??= new OrthantNewton(state),
            _ => main ??= ladder.First(),
        };

    public void Begin()
    {
        main = null;
        phase = Phase.Main;
        patience.Reset();
        lastResidual = double.PositiveInfinity;
    }

    /// <summary>Takes note of a step that is about to be taken.</summary>
    public void Note(Proposal proposal) => lastStepKeptSigns = !objective.IsConvex && KeepsSigns(proposal.Step);

    /// <summary>Chooses the engine for the next step, from the residual that the last one left.</summary>
    public void Review(double residual)
    {
        double contraction = residual / lastResidual;
        lastResidual = residual;
        switchedInThisStep = false;
        if (main is { IsSpent: true })
            main = ladder.After(main);

        phase = phase switch
        {
            _ when main is AcceleratedGradient bursts => bursts.HasOutworkedNewton ? Phase.Newton : Phase.Main,
            Phase.Newton => contraction > PayingContraction ? Switch() : Phase.Newton,
            _ => ReviewMainStep(contraction),
        };
    }

    /// <summary>After the current engine found no gain: returns whether there is another to ask.</summary>
    public bool TryAnother()
    {
        if (phase == Phase.Main && main is { IsSpent: true })
        {
            main = ladder.After(main);
            return true;
        }

        if (switchedInThisStep)
            return false;

        switchedInThisStep = true;
        phase = Switch();
        return true;
    }

    /// <summary>The main engines' models are convex, so Newton can beat them only where the objective is not.</summary>
    private Phase ReviewMainStep(double contraction)
    {
        patience.Note(contraction);
        bool hasSettled = patience.HasRunOut && lastStepKeptSigns;
        return hasSettled && !objective.IsLocallyConvex() ? Phase.Newton : Phase.Main;
    }

    /// <summary>Gives up on the present phase, and waits longer before trying Newton again.</summary>
    private Phase Switch()
    {
        patience.Extend();
        return phase == Phase.Main ? Phase.Newton : Phase.Main;
    }

    private bool KeepsSigns(double step) =>
        Simd.Max(new SignChangeLoop(objective.X, objective.Direction, step), objective.Dimension) == 0;

    /// <summary>The size of each move that reaches, crosses or leaves 0.</summary>
    private readonly ref struct SignChangeLoop(ReadOnlySpan<double> x, ReadOnlySpan<double> d, double step) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double d = ref Simd.Start(d, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V before = V.Load(ref x, i);
            V move = V.Load(ref d, i);
            V after = V.Fma(V.Of(step), move, before);
            return V.IfLess(default, before * after, default, V.Abs(move));
        }
    }
}
