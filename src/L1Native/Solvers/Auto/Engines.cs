namespace L1Native;

/// <summary>
/// Holds the engines that <see cref="Route"/> chooses: a main one, and orthant Newton, which steps in when that fails
/// or slows down.
/// </summary>
internal sealed class Engines(SolveState state)
{
    private readonly Objective objective = state.Objective;

    /// <summary>Its columns, Gram matrix and factor carry over from one lambda to the next.</summary>
    private WorkingSetEngine? workingSet;

    private OrthantNewton? newton;
    private IEngine? main;
    private bool isOnNewton;
    private bool switchedInThisStep;
    private double lastResidual;

    public IEngine Current => isOnNewton ? newton ??= new OrthantNewton(state) : main!;

    private CompositeObjective Composite => (CompositeObjective)objective;

    /// <summary>An operator that has been copied counts as stored from then on.</summary>
    private StepKind FirstKind => Route.FirstEngine(objective, isCopied: workingSet is not null);

    /// <summary>
    /// The engines that need only products share one allowance. As a last resort they have no successor.
    /// </summary>
    private double Allowance =>
        main switch
        {
            null => Route.ProductAllowance(objective),
            QuasiNewton earlier => Route.ProductAllowance(objective) - earlier.Steps,
            _ => double.PositiveInfinity,
        };

    public void Begin()
    {
        main = null;
        isOnNewton = false;
        lastResidual = double.PositiveInfinity;
    }

    /// <summary>Chooses the engine for the next step, from the residual that the last one left.</summary>
    public void Review(double residual)
    {
        main ??= Start(FirstKind);
        TryHandOver();
        isOnNewton = main is QuasiNewton quasi
            ? Route.TakesNewtonStep(objective, quasi)
            : Route.TakesNewtonStep(objective, isOnNewton, contraction: residual / lastResidual);
        lastResidual = residual;
        switchedInThisStep = false;
    }

    /// <summary>After the current engine found no gain: returns whether there is another to ask.</summary>
    public bool TryAnother()
    {
        if (!isOnNewton && TryHandOver())
            return true;
        if (switchedInThisStep)
            return false;

        switchedInThisStep = true;
        isOnNewton = !isOnNewton;
        return true;
    }

    private bool TryHandOver()
    {
        if (main is not { IsSpent: true })
            return false;

        main = Start(Route.EngineAfter(main.Kind, Composite));
        return true;
    }

    private IEngine Start(StepKind kind)
    {
        if (kind == StepKind.WorkingSet)
        {
            workingSet ??= new WorkingSetEngine(
                state,
                Composite,
                Composite.IsStored ? Composite.Operator : CopyOperator()
            );
            workingSet.Begin();
            return workingSet;
        }

        if (kind == StepKind.DualNewton)
            return new DualNewton(state, Composite, RowGram(), (PrimalDual)main!);

        // The other two start from the whole gradient, so none of it may be an estimate.
        (objective as CompositeObjective)?.StopScreening();
        return kind == StepKind.QuasiNewton
            ? new QuasiNewton(state, Allowance)
            : new PrimalDual(state, Composite, Allowance);
    }

    private IRowGram RowGram() =>
        Composite.Operator switch
        {
            IRowGram own => own,
            MatrixOperator stored and not InteractionOperator => new StoredRowGram(stored),
            _ => new StoredRowGram(CopyOperator()),
        };

    /// <summary>It goes through the objective, so that the products are counted.</summary>
    private DenseOperator CopyOperator() =>
        DenseOperator.CopyOf(
            new CallbackOperator(Composite.Losses.Count, Composite.Dimension, Composite.Apply, Composite.ApplyAdjoint)
        );
}
