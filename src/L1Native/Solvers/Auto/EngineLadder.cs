namespace L1Native;

/// <summary>
/// The main engines, in the order that they take over from each other. It follows from what the objective offers.
/// <list type="bullet">
/// <item>A user's function has accelerated gradient steps throughout.</item>
/// <item>A stored matrix starts on a working set, unless the start is dense.</item>
/// <item>A loss that couples its rows has a working-set engine of its own.</item>
/// <item>Anything else starts with the primal-dual iteration, which hands over to dual Newton or a working set if
/// either fits.</item>
/// <item>When one of those two is spent, the primal-dual iteration runs to the end.</item>
/// <item>
/// That iteration needs a proximal map, and rows that stand alone. Without them, accelerated gradient steps take its
/// place.
/// </item>
/// </list>
/// </summary>
internal sealed class EngineLadder(SolveState state)
{
    /// <summary>
    /// The most entries for which a matrix-free operator is copied, once products alone have proved slow.
    /// </summary>
    private const double CopyLimit = 4e6;

    /// <summary>The primal-dual iterations after which an engine that factorises does better, if one fits.</summary>
    private const int HandoverIterations = 400;

    /// <summary>
    /// The ten or so factorisations of a dual Newton solve cost about rows^3 over this many iterations on a
    /// transform with one column.
    /// </summary>
    private const double FactorisationDivisor = 20;

    /// <summary>A start with this few nonzeros makes a small working set, however few the rows are.</summary>
    private const int SmallSupport = 64;

    /// <summary>Its columns, Gram matrix and factor carry over from one lambda to the next.</summary>
    private StagedEngine? workingSet;

    private CompositeObjective Objective => (CompositeObjective)state.Objective;

    private bool IsStored => workingSet is not null || ColumnSubset.MatrixOf(Objective.Operator) is not null;

    private bool IsCoupled => Objective.Losses is CoupledLosses;

    private bool CanCopy => Objective.TotalRows * Objective.Dimension <= CopyLimit;

    private bool SuitsDualNewton
    {
        get
        {
            bool hasFewRows = Objective.TotalRows <= Math.Min(DualNewton.RowLimit, Objective.Dimension);
            return hasFewRows && (Objective.Operator is IRowGram or MatrixOperator || CanCopy);
        }
    }

    public IEngine First()
    {
        if (state.Objective is FunctionObjective function)
            return new AcceleratedGradient(state, function);
        if (IsCoupled || (IsStored && !IsStartDense()))
            return BeginWorkingSet();

        return ByProductsAlone(PrimalDualAllowance());
    }

    public IEngine After(IEngine spent) =>
        spent switch
        {
            PrimalDual primalDual when SuitsDualNewton => new DualNewton(state, Objective, RowGram(), primalDual),
            PrimalDual => BeginWorkingSet(),
            _ => ByProductsAlone(allowance: double.PositiveInfinity),
        };

    private IEngine ByProductsAlone(double allowance)
    {
        // Both engines start from the whole gradient, so none of it may be an estimate.
        Objective.StopScreening();
        return Objective.Penalty.HasProximalMap && !IsCoupled
            ? new PrimalDual(state, Objective, allowance)
            : new AcceleratedGradient(state, Objective);
    }

    /// <summary>
    /// From a start with far more nonzeros than rows, a working set would hold every column, and be singular unless
    /// the penalty has curvature of its own.
    /// </summary>
    private bool IsStartDense() =>
        !Objective.Penalty.Smooth.IsPresent
        && Objective.Penalty.HasProximalMap
        && Objective.Penalty.CountSupport(Objective.X) > Math.Max(2 * Objective.TotalRows, SmallSupport);

    private double PrimalDualAllowance()
    {
        bool hasSuccessor = Objective.Rows.SumsAreLocal && (IsStored || SuitsDualNewton || CanCopy);
        if (!hasSuccessor)
            return double.PositiveInfinity;
        if (Objective.Operator is not IRowGram)
            return HandoverIterations;

        // A transform's iterations are so cheap that many cost less than the factorisations that would replace them.
        double factorising = Math.Pow(Objective.TotalRows, 3) / (FactorisationDivisor * Objective.Dimension);
        return Math.Max(HandoverIterations, factorising);
    }

    private StagedEngine BeginWorkingSet()
    {
        workingSet ??= Objective.Losses is CoupledLosses coupled
            ? new CoupledEngine(state, Objective, coupled)
            : new WorkingSetEngine(state, Objective, IsStored ? Objective.Operator : CopyOperator());
        workingSet.Begin();
        return workingSet;
    }

    private IRowGram RowGram() =>
        Objective.Operator as IRowGram ?? new StoredRowGram(Objective.Operator as MatrixOperator ?? CopyOperator());

    /// <summary>It goes through the objective, so that the products are counted.</summary>
    private DenseOperator CopyOperator() =>
        DenseOperator.CopyOf(
            new CallbackOperator(Objective.Losses.Count, Objective.Dimension, Objective.Apply, Objective.ApplyAdjoint)
        );
}
