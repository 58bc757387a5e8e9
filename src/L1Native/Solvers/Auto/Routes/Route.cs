namespace L1Native;

/// <summary>
/// Every choice between two ways to the same answer, made from sizes, <see cref="SetCosts"/> and measured rates. It
/// counts and never times, so a solve repeats. docs/algorithms.md has a table of the main choices.
/// </summary>
internal static class Route
{
    /// <summary>Dual Newton factors a matrix whose order is the number of rows.</summary>
    private const int MostRowsForDualNewton = 1024;

    /// <summary>
    /// A matrix-free operator of up to this many entries is copied, once products alone have proved slow.
    /// </summary>
    private const double MostCopiedEntries = 4e6;

    /// <summary>
    /// Where shedding a surplus of entries takes more gradient steps, the primal-dual iteration beats L-BFGS.
    /// </summary>
    private const double StiffSteps = 300;

    /// <summary>More pairs than this save L-BFGS few gradients.</summary>
    private const int FunctionMemory = 10;

    /// <summary>Beside a fast transform a pair's own passes take time, so only a long solve repays a few.</summary>
    private const int OperatorMemory = 4;
    private const int StepsPerPair = 50;

    /// <summary>L-BFGS runs alone for so many steps, and so many more for each entry of the support.</summary>
    private const int LeastQuasiSteps = 50;
    private const int QuasiStepsPerEntry = 4;

    /// <summary>Newton steps may then take this many Hessian products for each further one.</summary>
    private const int ProductsPerQuasiStep = 3;

    /// <summary>
    /// The iterations on products alone after which an engine that factorises does better, if one fits.
    /// </summary>
    private const int HandoverIterations = 400;

    /// <summary>A dual Newton solve costs rows^3 / (this * columns) iterations on a transform.</summary>
    private const double FactorisationDivisor = 20;

    /// <summary>A step that leaves more than this share of the residual is slow.</summary>
    private const double SlowContraction = 0.3;

    /// <summary>Data with more rows than this for each column is tall.</summary>
    private const double TallRowsPerColumn = 4;

    /// <summary>
    /// Columns that may not all join a set at once do so by this many times the root of their number.
    /// </summary>
    private const double IntakePerRootColumn = 4;

    /// <summary>A penalty is strong if lambdaMax is under this many times it.</summary>
    private const double StrongPenaltyRatio = 10;

    /// <summary>Copying one in this many columns costs less than a whole product.</summary>
    private const int ColumnsPerReserve = 32;

    // A shortlist holds one in so many of the columns, and must be so many times the size of the set.
    private const int ColumnsPerShortlisted = 10;
    private const int ShortlistedPerMember = 2;

    /// <summary>A column with Gram entries is dear to bring back, so it stays down to this share of the bar.</summary>
    private const double GramLeniency = 0.9;

    /// <summary>Compacting a Gram matrix pays once it drops this share of the set.</summary>
    private const double LeastDismissedShare = 0.2;

    /// <summary>
    /// A set with this share of the entries takes the rest too, which costs less than further outer steps.
    /// </summary>
    private const double NearlyWholeShare = 0.75;

    /// <summary>
    /// With more than this share of the entries, a set's own gradient saves little over the whole one.
    /// </summary>
    private const double LargeSetShare = 0.33;

    /// <summary>Newton's method needs fewer models than this, so by then the set or the engine is at fault.</summary>
    private const int MaxModels = 20;

    /// <summary>Models lack a loss's negative curvature, so orthant Newton must soon get its turn.</summary>
    private const int MaxNonconvexModels = 4;

    /// <summary>
    /// The drift in the weights that is allowed for each step that a new form would cost, and in all.
    /// </summary>
    private const double DriftPerStep = 0.05;
    private const double LargestDrift = 0.3;

    /// <summary>A cold start's first set soon shrinks, and the Gram form of the next costs about this share.</summary>
    private const double SecondSetShare = 0.4;

    /// <summary>With no KKT ratio above this, a sparse set has nearly its last size and weights.</summary>
    private const double SettledRatio = 3;

    /// <summary>A Gram matrix is lost when it is left, so descent must promise to be this many times cheaper.</summary>
    private const double GramLoyalty = 1.6;

    /// <summary>A sample of more than this share saves too little to repay the further steps.</summary>
    private const double LargestSample = 0.25;

    // A smaller Gram matrix is exact, since that costs little more and resolves more.
    private const double LeastProductsToRound = 1e8;
    private const double LeastEntriesForSparseGram = 5e4;

    /// <summary>
    /// At 8 bytes each, and with room to grow, a sparse Gram matrix's entries may take a quarter of the memory.
    /// </summary>
    private const double MemoryPerSparseEntry = 64;

    // The further digits of a proof from the true slopes cost little on a smaller matrix, or on a smaller share of one.
    private const double LeastEntriesToProveByModel = 2e5;
    private const double LeastShareToProveByModel = 0.02;

    /// <summary>Screening saves too little on fewer columns, or on shorter ones.</summary>
    private const int LeastColumnsToScreen = 200;
    private const double LeastLengthToScreen = 24;

    /// <summary>
    /// Data stored by rows is screened only through its copies, and so less often. It needs more rows.
    /// </summary>
    private const double LeastCopiedLengthToScreen = 500;

    /// <summary>Keeps the factor of compressed rows within 32 MB.</summary>
    private const int MostCompressedColumns = 2048;

    /// <summary>
    /// A Gram matrix costs about a pass for every this many columns, and each lambda saves a pass or more.
    /// </summary>
    private const long CompressedColumnsPerLambda = 25;

    public static StepKind FirstEngine(Objective objective, bool isCopied)
    {
        if (objective is not CompositeObjective composite || !(composite.IsStored || isCopied))
            return StepKind.QuasiNewton;

        // From a start with far more nonzeros than rows, a set would hold every column, and be singular.
        bool isStartDense =
            !objective.Penalty.Smooth.IsPresent
            && objective.Penalty.CountSupport(objective.X) > 2 * composite.TotalRows;
        return isStartDense && SuitsPrimalDual(composite) ? StepKind.PrimalDual : StepKind.WorkingSet;
    }

    /// <summary>The engine that takes over from one that is spent.</summary>
    public static StepKind EngineAfter(StepKind spent, CompositeObjective objective) =>
        spent switch
        {
            StepKind.QuasiNewton => StepKind.PrimalDual,
            StepKind.PrimalDual => SuitsDualNewton(objective) ? StepKind.DualNewton : StepKind.WorkingSet,
            _ => SuitsPrimalDual(objective) ? StepKind.PrimalDual : StepKind.QuasiNewton,
        };

    /// <summary>
    /// Whether the problem is nearly basis pursuit: the support outnumbers the rows, and will for long. The penalty
    /// sheds entries at a fixed rate, so the gradient steps that this takes follow from the point's size.
    /// </summary>
    public static bool IsStiff(Objective objective, double stepLength, long steps)
    {
        if (objective is not CompositeObjective composite || !SuitsPrimalDual(composite))
            return false;

        Penalty penalty = objective.Penalty;
        double entriesPerRow = penalty.CountSupport(objective.X) / composite.TotalRows;
        if (entriesPerRow <= 1)
            return false;

        // Under a log link the curvature falls by orders on the way, so an early step's length foretells nothing.
        if (composite.Loss.Link == LinkFunction.Log)
            return steps > StiffSteps;

        double shrinkingSteps = penalty.Value(objective.X) / (stepLength * penalty.SquaredSlope);
        return steps + entriesPerRow * shrinkingSteps > StiffSteps;
    }

    /// <summary>The pairs that L-BFGS keeps after so many steps.</summary>
    public static int SecantMemory(Objective objective, long steps) =>
        objective is CompositeObjective ? (int)Math.Min(OperatorMemory, 1 + steps / StepsPerPair) : FunctionMemory;

    /// <summary>The iterations that an engine gets on products alone, before it hands over.</summary>
    public static double ProductAllowance(Objective whole)
    {
        if (whole is not CompositeObjective objective || !SuitsPrimalDual(objective))
            return double.PositiveInfinity;

        bool canStore = objective.IsStored || CanCopy(objective);
        if (!objective.Rows.SumsAreLocal || !(canStore || SuitsDualNewton(objective)))
            return double.PositiveInfinity;
        if (objective.Operator is not IRowGram)
            return HandoverIterations;

        double factorising = Math.Pow(objective.TotalRows, 3) / (FactorisationDivisor * objective.Dimension);
        return Math.Max(HandoverIterations, factorising);
    }

    /// <summary>
    /// Whether orthant Newton takes the next step, given the share of the residual that the last one left. The other
    /// engines' models are convex, so it can beat them only where the objective is not.
    /// </summary>
    public static bool TakesNewtonStep(Objective objective, bool lastWasNewton, double contraction)
    {
        bool wasSlow = contraction > SlowContraction;
        return lastWasNewton ? !wasSlow : wasSlow && !objective.IsConvex && !objective.IsLocallyConvex();
    }

    /// <summary>
    /// The same beside L-BFGS. Conjugate gradients would have ended after a step for each entry of the support, so far
    /// more show a curvature that a few pairs cannot learn.
    /// </summary>
    public static bool TakesNewtonStep(Objective objective, QuasiNewton engine)
    {
        long spareSteps =
            engine.Steps - LeastQuasiSteps - (long)QuasiStepsPerEntry * objective.Penalty.CountSupport(objective.X);
        return engine.HessianVectors < ProductsPerQuasiStep * spareSteps;
    }

    /// <summary>
    /// From a cold start on wide data nearly every column violates the true penalty, but few violate a larger one. On a
    /// nonconvex objective, such stages would change which minimum is found.
    /// </summary>
    public static bool UsesContinuation(CompositeObjective objective) =>
        objective.IsConvex && !IsTall(objective) && objective.IsAtNullModel;

    /// <summary>
    /// How many columns from outside the support may join at once. With more than half the rows, the first sweeps would
    /// fit the noise. Products take memory only once they join, so few do. A large set may double.
    /// </summary>
    public static int Intake(CompositeObjective objective, WorkingSet set, int support)
    {
        bool areProducts = set.Classes[0].Columns.AreProducts;
        bool mayAllJoin = set.CanGrowLarge && !areProducts && !ExpectsSmallSupport(objective, set);
        double ofColumns = mayAllJoin ? objective.Dimension : IntakePerRootColumn * Math.Sqrt(objective.Dimension);
        return (int)Math.Max(support, Math.Min(ofColumns, Math.Ceiling(objective.TotalRows / 2)));
    }

    /// <summary>How many more columns to copy along with those that join a set.</summary>
    public static int Reserves(CompositeObjective objective, WorkingSet set, ReadOnlySpan<int> joining) =>
        set.NeedsPassFor(joining) ? objective.Dimension / ColumnsPerReserve : 0;

    /// <summary>
    /// The length of a shortlist to choose the next set from, or null if the whole gradient should. As stages do, one
    /// would change which minimum of a nonconvex objective is found.
    /// </summary>
    public static int? Shortlist(CompositeObjective objective, WorkingSet set)
    {
        int length = objective.Dimension / ColumnsPerShortlisted;
        bool canRead = objective.Screen is not null && objective.Cache is not { Matrix.ByColumn: false };
        bool isPlain = objective.IsConvex && objective.Penalty.Groups is null;
        return canRead && isPlain && length >= ShortlistedPerMember * set.Count ? length : null;
    }

    /// <summary>The KKT ratio under which a column at 0 is idle, given the one at which it would join.</summary>
    public static double IdleBar(WorkingSet set, double bar) => set.HasGram ? GramLeniency * bar : bar;

    /// <summary>Whether to drop the idle columns of a set.</summary>
    public static bool Dismisses(int idle, int columns, bool hasGram) =>
        idle > (hasGram ? LeastDismissedShare * columns : 0);

    public static bool TakesEveryColumn(CompositeObjective objective, WorkingSet set) =>
        set.CanGrowLarge
        && set.ShareOfEntries >= NearlyWholeShare
        && set.Count >= objective.Dimension / 2
        && set.WillUseCopies;

    /// <summary>
    /// The most models to solve on a set before the whole gradient is taken. A quadratic loss is its own model.
    /// </summary>
    public static int ModelsPerSet(CompositeObjective objective, WorkingSet set, bool isLastStage)
    {
        if (objective.Loss.IsQuadratic)
            return 1;

        bool gainsLittle = isLastStage && set.ShareOfEntries > LargeSetShare && !set.WillUseCopies;
        if (gainsLittle && objective.Losses.HasDiagonalHessian)
            return 1;

        return objective.Loss.IsConvex ? MaxModels : MaxNonconvexModels;
    }

    /// <summary>
    /// Whether a Gram matrix on a set that is still changing would serve to the end. The first sets of sparse columns
    /// are far larger than the last, and weights that change have far to go until no column pulls hard.
    /// </summary>
    public static bool GramOutlivesSet(CompositeObjective objective, WorkingSet set, double largestRatio)
    {
        bool isSparse = set.Classes[0].Columns.IsSparse;
        return objective.Loss.IsQuadratic
            ? !(isSparse && objective.IsAtNullModel)
            : isSparse && largestRatio <= SettledRatio;
    }

    /// <summary>The cheaper form, given the sweeps that descent is expected to need.</summary>
    public static Form FormFor(SetCosts costs)
    {
        double loyalty = costs.KnownColumns > 0 ? GramLoyalty : 1;
        bool gramIsCheaper = !costs.CanCopy || loyalty * costs.ExpectedSweeps >= SweepAllowance(costs);
        return gramIsCheaper ? GramFormFor(costs) ?? Form.Descent : Form.Descent;
    }

    /// <summary>How a set's Gram matrix would be kept, or null if it would be too large.</summary>
    public static Form? GramFormFor(SetCosts costs)
    {
        bool fitsWhole = costs.Columns <= ColumnSubset.GramLimit;
        bool fitsSparse = MemoryPerSparseEntry * Math.Max(costs.SparseGramEntries, costs.Entries) <= costs.Memory;
        bool prefersSparse = costs.MayRound && costs.Entries >= LeastEntriesForSparseGram;
        if (costs.IsSparse && fitsSparse && (prefersSparse || !fitsWhole))
            return Form.SparseGram;
        if (!fitsWhole)
            return null;

        // On a path of least squares, an exact matrix is built once, and then ends each lambda in one step.
        if (costs.IsSparse || (costs.IsPath && !costs.WeightsChange))
            return Form.Gram;
        if (costs.MaySample && !costs.IsCoupled && costs.SampleShare <= LargestSample)
            return Form.SampledGram;
        return costs.MayRound && costs.Entries * costs.Columns >= LeastProductsToRound ? Form.RoundedGram : Form.Gram;
    }

    /// <summary>What descent may spend on a model, before the set and its form are chosen anew.</summary>
    public static SweepBudget BudgetFor(SetCosts costs, double digits, bool isFirstSet) =>
        new(SweepAllowance(costs) * (isFirstSet ? SecondSetShare : 1), digits);

    /// <summary>The sweeps that would cost as much as a solve in a Gram form.</summary>
    private static double SweepAllowance(SetCosts costs) =>
        GramFormFor(costs) is Form form ? costs.Gram(form) / costs.Sweep : double.PositiveInfinity;

    /// <summary>
    /// The share by which the row weights may drift before a form is built anew. A step on stale weights leaves about
    /// that share of the residual, so the dearer the form is beside a step, the further they may. Copies cost about one
    /// step.
    /// </summary>
    public static double AllowedDrift(Form form, SetCosts costs) =>
        Math.Min(LargestDrift, DriftPerStep * (form == Form.Descent ? 1 : costs.StepsPerBuild(form)));

    /// <summary>Whether a solve may end on its last model's <see cref="ModelSlopes"/>.</summary>
    public static bool ProvesByModel(WorkingColumns columns) =>
        columns.AllEntries >= LeastEntriesToProveByModel
        && columns.Entries >= LeastShareToProveByModel * columns.AllEntries;

    /// <summary>Whether to screen the gradient of a matrix whose columns can be read singly or copied.</summary>
    public static bool Screens(int columns, double meanLength, bool isByColumn) =>
        columns >= LeastColumnsToScreen && meanLength >= (isByColumn ? LeastLengthToScreen : LeastCopiedLengthToScreen);

    /// <summary>
    /// Whether to screen by a rounded copy of dense columns. It pays where most of them stay outside the support, and
    /// must be read from memory.
    /// </summary>
    public static bool RoundsColumns(int columns, double rows, int solves, double memory)
    {
        const int LeastSolves = 30;
        const double LeastColumnsPerRow = 2;
        const double LeastBytes = 16e6;
        const double MostShareOfMemory = 0.5;

        double bytes = sizeof(double) * rows * columns;
        bool fits = bytes >= LeastBytes && bytes <= MostShareOfMemory * memory;
        return fits && solves >= LeastSolves && columns >= LeastColumnsPerRow * rows;
    }

    /// <summary>Whether least squares over many lambdas runs on a triangular factor, in place of the rows.</summary>
    public static bool CompressesRows(int columns, double rows, double entries, int lambdas)
    {
        const double LeastShrinkage = 3;

        bool isAffordable = columns <= Math.Min(MostCompressedColumns, CompressedColumnsPerLambda * lambdas);
        bool shrinks = Math.Min(rows, entries / columns) >= LeastShrinkage * columns;
        return columns > 0 && isAffordable && shrinks;
    }

    /// <summary>
    /// From a cold start, correlated dense columns all pull together, but a strong penalty keeps few. Wide data has
    /// continuation for this.
    /// </summary>
    private static bool ExpectsSmallSupport(CompositeObjective objective, WorkingSet set) =>
        objective.IsConvex
        && IsTall(objective)
        && !set.Classes[0].Columns.IsSparse
        && objective.IsAtNullModel
        && objective.Penalty.Piece.LargestKktRatio(objective.X, objective.Gradient) < StrongPenaltyRatio;

    private static bool IsTall(CompositeObjective objective) =>
        objective.TotalRows >= TallRowsPerColumn * objective.Dimension;

    /// <summary>The primal-dual iteration needs a proximal map, and rows that stand alone.</summary>
    private static bool SuitsPrimalDual(CompositeObjective objective) =>
        objective.Penalty.HasProximalMap && objective.Losses.HasDiagonalHessian;

    private static bool CanCopy(CompositeObjective objective) =>
        objective.TotalRows * objective.Dimension <= MostCopiedEntries;

    private static bool SuitsDualNewton(CompositeObjective objective)
    {
        bool hasFewRows = objective.TotalRows <= Math.Min(MostRowsForDualNewton, objective.Dimension);
        return hasFewRows
            && (
                objective.Operator is IRowGram or DenseOperator or SparseOperator
                || (objective.IsStored && CanCopy(objective))
            );
    }
}
