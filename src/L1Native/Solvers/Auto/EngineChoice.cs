namespace L1Native;

/// <summary>
/// Which engine proposes next. The main engine follows from what the operator offers, and hands over when it is spent.
/// Orthant Newton steps in when the main one fails, or slows down on a settled support for want of the true Hessian.
/// On a user's function either may be far the faster, so the two take turns with about equal work.
/// </summary>
internal sealed class EngineChoice(SolveState state)
{
    /// <summary>The most entries for which a matrix-free operator is copied into a matrix, once products alone have proved slow.</summary>
    private const double CopyLimit = 4e6;

    /// <summary>The primal-dual iterations after which a Newton engine does better, where one is available.</summary>
    private const int HandoverIterations = 400;

    /// <summary>The most slow steps between two tries of the finish.</summary>
    private const int MostPatience = 16;

    private OrthantNewton? newton;
    private WorkingSetEngine? workingSet;
    private IEngine? main;
    private bool finishing,
        keptSigns,
        triedBoth;
    private int slowSteps,
        patience;
    private double lastResidual;

    public IEngine Current => finishing ? newton ??= new(state) : main ??= Start(First());

    public void Begin() =>
        (main, finishing, slowSteps, patience, lastResidual) = (null, false, 0, 2, double.PositiveInfinity);

    public void NoteStep(bool keptSigns) => this.keptSigns = keptSigns;

    /// <summary>Judges the last step by the residual that it left.</summary>
    public void Review(double residual)
    {
        double ratio = residual / lastResidual;
        (lastResidual, triedBoth) = (residual, false);
        if (main is { IsSpent: true })
            main = Start(Successor(main));
        WorkCounter work = state.Smooth.Work;
        if (main is AcceleratedGradient bursts)
            finishing = work.HessianVectors + 2 * work.Gradients < 4 * bursts.Steps;
        else if (finishing && ratio > 0.3)
            (finishing, slowSteps, patience) = (false, 0, Math.Min(2 * patience, MostPatience));
        else if (!finishing && ratio > 0.1 && ++slowSteps >= patience && keptSigns)
            finishing = !state.Smooth.IsLocallyConvex();
    }

    /// <summary>After the current engine found no gain: returns whether there is another to ask.</summary>
    public bool TryAnother()
    {
        if (!finishing && main is { IsSpent: true })
            main = Start(Successor(main));
        else if (triedBoth)
            return false;
        else
            (finishing, triedBoth, slowSteps, patience) = (!finishing, true, 0, Math.Min(2 * patience, MostPatience));
        return true;
    }

    private static IEngine Start(IEngine engine)
    {
        engine.Begin();
        return engine;
    }

    private IEngine First()
    {
        if (state.Smooth is not CompositePart part)
            return new AcceleratedGradient(state, (FunctionPart)state.Smooth);

        // From a start with more nonzeros than rows, a working set would hold every column.
        bool stored = workingSet is not null || ColumnSubset.MatrixOf(part.Operator) is not null;
        if (stored && (part.Ridge.Length > 0 || Vectors.CountNonzeros(state.X) <= Math.Max(2 * part.TotalRows, 64)))
            return workingSet ??= new(state, part, part.Operator);
        bool handsOver = !part.Ranks.AreMany && (stored || SuitsDualNewton(part) || CanCopy(part));

        // A transform's iterations are so cheap that many cost less than the ten or so factorisations that would replace them.
        double factorising = part.Operator is IRowGram ? Math.Pow(part.TotalRows, 3) / (20.0 * state.X.Length) : 0;
        return new PrimalDual(
            state,
            part,
            handsOver ? Math.Max(HandoverIterations, factorising) : double.PositiveInfinity
        );
    }

    private IEngine Successor(IEngine spent)
    {
        var part = (CompositePart)state.Smooth;
        if (spent is not PrimalDual primalDual)
            return new PrimalDual(state, part, double.PositiveInfinity);
        if (SuitsDualNewton(part))
            return new DualNewton(
                state,
                part,
                part.Operator as IRowGram ?? new StoredRowGram(part.Operator as MatrixOperator ?? Copy(part)),
                primalDual
            );
        return workingSet ??= new(
            state,
            part,
            ColumnSubset.MatrixOf(part.Operator) is null ? Copy(part) : part.Operator
        );
    }

    private static bool CanCopy(CompositePart part) => part.TotalRows * part.X.Length <= CopyLimit;

    private static bool SuitsDualNewton(CompositePart part) =>
        part.TotalRows <= Math.Min(DualNewton.RowLimit, part.X.Length)
        && (part.Operator is IRowGram or MatrixOperator || CanCopy(part));

    private static DenseOperator Copy(CompositePart part) =>
        DenseOperator.CopyOf(new CallbackOperator(part.Rows.Count, part.X.Length, part.Apply, part.ApplyAdjoint));
}
