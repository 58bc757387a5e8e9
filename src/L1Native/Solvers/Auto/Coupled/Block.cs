namespace L1Native;

/// <summary>
/// One block's working set, with the solver of its model. Its members take vectors over all blocks' sets or rows, and
/// work on their own stretch of each.
/// </summary>
internal sealed class Block : ISetSolver
{
    /// <summary>
    /// The weights only guide the sweeps, so they may drift by this share before they are taken anew.
    /// </summary>
    private const double AllowedDrift = 0.15;

    /// <summary>
    /// An exact solve can move single rows, and the cycles diverge if a row's true weight is twice the one held.
    /// </summary>
    private const double AllowedGrowth = 1.8;

    /// <summary>
    /// With fewer entries than this, a Gram matrix costs little, and it copes better with alike columns.
    /// </summary>
    private const double FewestEntriesToSweep = 2e4;

    /// <summary>Nor must the matrix itself outweigh them, as that of many sparse columns would.</summary>
    private const int MostColumnsOfCheapGram = 150;

    private readonly SolveState state;
    private readonly IColumnProblem problem;
    private readonly int firstColumn;
    private readonly WorkingColumns columns;
    private readonly Recruiter recruiter;
    private readonly Subproblem model = new();
    private readonly double[] heldWeights;
    private IBlockSolver? solver;

    /// <summary>Where this set lies among all the blocks' sets.</summary>
    private Range places;

    public Block(SolveState state, IColumnProblem problem, int number)
    {
        this.state = state;
        this.problem = problem;
        firstColumn = number * problem.Dimension;
        Rows = (number * problem.OwnRows)..((number + 1) * problem.OwnRows);
        columns = new WorkingColumns(problem.Operator, problem.Rows, problem.Work, problem.Cache);
        recruiter = new Recruiter(state, problem, columns, this);
        heldWeights = new double[problem.OwnRows];
    }

    public Range Rows { get; }

    public bool CanSolve => FitsGram || CompactColumns.CanCopy(columns);

    /// <summary>Once set, the block takes a Gram matrix wherever one fits.</summary>
    public bool SweepsProvedSlow { get; set; }

    public double Resolution => solver?.Resolution ?? 0;

    public bool HasGram => solver is GramBlock;

    public bool HasSampledGram => false;

    public bool WillUseCopies
    {
        get
        {
            bool isGramCheap = columns.Entries < FewestEntriesToSweep && columns.Count <= MostColumnsOfCheapGram;
            return CompactColumns.CanCopy(columns) && !(FitsGram && (isGramCheap || SweepsProvedSlow));
        }
    }

    private bool FitsGram => columns.Count <= ColumnSubset.GramLimit;

    public void Begin() => (problem as BlockProblem)?.CopyPenalty();

    public double AffordableMultiple()
    {
        (problem as BlockProblem)?.CopyPoint();
        return recruiter.AffordableMultiple();
    }

    /// <summary>Updates the set, and adds its columns to a list of the whole objective's.</summary>
    public Coverage Recruit(double multiple, double largestRatio, List<int> indices)
    {
        (problem as BlockProblem)?.CopyPoint();
        Coverage coverage = recruiter.Recruit(multiple, largestRatio);
        model.Load(problem, columns.Indices, multiple);

        places = indices.Count..(indices.Count + columns.Count);
        foreach (int column in columns.Indices)
            indices.Add(firstColumn + column);
        return coverage;
    }

    public void Retain(ReadOnlySpan<int> positions)
    {
        if (!HasGram && !CompactColumns.CanCopy(columns))
            solver = null;
        solver?.Retain(positions);
    }

    /// <summary>Chooses the solver for a new model, and gives it the weights unless it has some like them.</summary>
    public void Weigh(double[] allWeights)
    {
        ReadOnlySpan<double> weights = allWeights.AsSpan(Rows);

        if (solver is null || HasGram == WillUseCopies)
            solver = WillUseCopies
                ? new SweptBlock(columns, weights.Length, problem.Work)
                : new GramBlock(columns, weights.Length, problem.Work);
        else if (AreLikeHeld(weights))
            return;

        weights.CopyTo(heldWeights);
        solver.Reweigh(weights);
    }

    /// <summary>
    /// Moves the whole's point, whose gradient is the given one plus the pull of this block's row slopes. It overwrites
    /// those with the move's image, leaves in the whole the gradients that it met, and returns their residual.
    /// </summary>
    public double Lower(Subproblem whole, ReadOnlySpan<double> gradient, Span<double> rows)
    {
        if (columns.Count == 0)
        {
            rows.Clear();
            return 0;
        }

        TakeFrom(whole);
        double residual = solver!.Lower(model, gradient[places], rows, state.Deadline);
        model.X.CopyTo(whole.X[places]);
        model.Gradient.CopyTo(whole.Gradient[places]);
        return residual;
    }

    /// <summary>Adds the pull of some row slopes, which it may overwrite, to the whole's gradient.</summary>
    public void AddPull(Subproblem whole, double[] slopes)
    {
        if (columns.Count == 0)
            return;

        TakeFrom(whole);
        solver!.AddPull(model, slopes.AsSpan(Rows));
        model.Gradient.CopyTo(whole.Gradient[places]);
    }

    /// <summary>Adds the exact image of a move, which costs little if few of its entries are not 0.</summary>
    public void AddImage(ReadOnlySpan<double> move, Span<double> image)
    {
        if (Vectors.MaxAbs(move[places]) == 0)
            return;

        using var own = new Scratch(problem.OwnRows);
        columns.Apply(move[places], own.Span);
        Vectors.AddScaled(1, own.Span, image[Rows]);
    }

    private bool AreLikeHeld(ReadOnlySpan<double> weights)
    {
        RowSpace rows = problem.Rows;
        if (rows.SquaredDistance(weights, heldWeights) > AllowedDrift * AllowedDrift * rows.Dot(weights, weights))
            return false;
        if (!HasGram)
            return true;

        using var excess = new Scratch(weights.Length);
        Vectors.Combine(1, weights, -AllowedGrowth, heldWeights, excess.Span);
        return !rows.Any(Vectors.Range(excess.Span).Highest > 0);
    }

    private void TakeFrom(Subproblem whole)
    {
        whole.X[places].CopyTo(model.X);
        whole.Gradient[places].CopyTo(model.Gradient);
    }
}
