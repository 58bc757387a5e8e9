namespace L1Native;

/// <summary>
/// One class's columns in the working set, and the solver of their weighted least-squares model, in the form that
/// <see cref="Route"/> chooses. Each form keeps what it has built from the row weights, until those go stale. Where the
/// Hessian is diagonal, this is the whole model.
/// </summary>
internal sealed class ModelSolver(
    SolveState state,
    CompositeObjective objective,
    ILinearOperator matrix,
    int place,
    int classes
) : IQuadraticModel
{
    /// <summary>The share of its residual to leave in a model, or in a turn on a Gram matrix.</summary>
    private const double ResidualShare = 0.1;

    private readonly HeldWeights held = new(objective.Rows, matrix.Rows);

    /// <summary>The rows of the matrix on all ranks.</summary>
    private readonly double totalRows = objective.Rows.Total(matrix.Rows);

    /// <summary>The ranks must make the same choices, so all go by the one with the least.</summary>
    private readonly double memory = objective.Rows.Least(MachineMemory.Bytes);

    private readonly SweepRate rate = new();
    private GramModel? gram;
    private CoordinateDescent? descent;
    private Form? form;
    private double digitsToGo;
    private bool sampleHasFailed;
    private bool roundingHasFailed;
    private bool reusedWeights;
    private bool weightsProvedStale;

    public WorkingColumns Columns { get; } = new(matrix, objective.Rows, objective.Work, objective.Cache);

    /// <summary>This class's stretch of a vector over the rows.</summary>
    public Range Rows { get; } = (place * matrix.Rows)..((place + 1) * matrix.Rows);

    /// <summary>This class's stretch of a vector over the working set.</summary>
    public Range Places { get; set; }

    /// <summary>Whether any form can take a set of the present size.</summary>
    public bool CanSolve => CompactColumns.CanCopy(Columns) || Route.GramFormFor(Costs) is not null;

    public bool HasGram => gram is not null;

    public bool WillUseCopies => UsesCopies(Route.FormFor(Costs));

    public bool WillLeaveDescent => UsesCopies(form) && !WillUseCopies;

    /// <summary>
    /// Whether the model's slopes could give a proof. Descent knows its gradient too roughly for that, and an exact
    /// model's slopes are the true ones.
    /// </summary>
    public bool PredictsSlopes =>
        HasGram && (!objective.Loss.IsQuadratic || form == Form.SampledGram) && Route.ProvesByModel(Columns);

    public double Forcing => ResidualShare;

    public double Resolution => UsesCopies(form) ? descent!.Resolution : 0;

    /// <summary>Ranks must choose alike, so all try, and one that cannot round adds its share exactly.</summary>
    private bool CanRound => Columns.IsSparse || Columns.CanRound || !objective.Rows.SumsAreLocal;

    /// <summary>Mending a sparse matrix would cost ranks more messages than a new one does.</summary>
    private bool FollowsRows => form == Form.SparseGram && objective.Rows.SumsAreLocal;

    /// <summary>
    /// Under a nonconvex loss, what one lambda left behind could decide which minimum the next finds.
    /// </summary>
    private bool IsPath => state.IsPath && objective.Loss.IsConvex;

    /// <summary>
    /// No form spares the cycles that coupled rows need. Only a crawl, or a whole lambda's count, shows what one would.
    /// </summary>
    private double MeasuredSweeps =>
        objective.Losses.HasDiagonalHessian || IsPath || !rate.WasSolved ? rate.Expected(digitsToGo, IsPath) : 0;

    private SetCosts Costs =>
        new(Columns.Count, Columns.Entries, totalRows, Columns.IsSparse)
        {
            IsCoupled = !objective.Losses.HasDiagonalHessian,
            Classes = classes,
            AreAmongMany = Columns.AreProducts && 2 * Columns.Count < Math.Min(matrix.Columns, totalRows),
            WeightsChange = !objective.Loss.IsQuadratic,
            IsPath = IsPath,
            Memory = memory,
            Threads = ComputeScope.Threads,
            CanCopy = CompactColumns.CanCopy(Columns),
            MaySample = !sampleHasFailed,
            MayRound = !roundingHasFailed && CanRound,
            KnownColumns = gram?.Known ?? 0,
            GramDensity = gram?.Density,
            MeasuredSweeps = MeasuredSweeps,
        };

    /// <summary>Called when the penalty has changed.</summary>
    public void Begin() => rate.NoteNewPenalty();

    /// <summary>Keeps the columns at the given positions, which ascend.</summary>
    public void Retain(ReadOnlySpan<int> positions)
    {
        gram?.Retain(positions);
        if (!CompactColumns.CanCopy(Columns))
            descent = null;

        descent?.Retain(positions);
        Columns.Retain(positions);
    }

    /// <summary>Chooses the form of a new model, and gives it the weights unless it holds some like them.</summary>
    /// <param name="weights">The rows' weights.</param>
    /// <param name="digits">The powers of ten by which the residual has yet to fall.</param>
    public void Reweigh(ReadOnlySpan<double> weights, double digits)
    {
        // A matrix that is there already is judged on a whole solve, and not given up for the last digits.
        digitsToGo = HasGram ? Math.Max(digits, digitsToGo) : digits;
        Form wanted = Route.FormFor(Costs);
        if (wanted != form)
        {
            gram = null;
            descent = null;
        }

        form = wanted;
        reusedWeights = (HasGram || descent is not null) && TryKeepWeights(weights);
        weightsProvedStale = false;
        if (reusedWeights)
            return;

        held.Take(weights);
        if (wanted == Form.Descent)
        {
            descent ??= new CoordinateDescent(state, Columns, weights.Length);
            descent.Reweigh(weights);
        }
        else
        {
            gram ??= new GramModel(state, wanted, Columns, weights.Length);
            gram.Reweigh(weights, share: wanted == Form.SampledGram ? Costs.SampleShare : 1);
        }
    }

    public bool Minimise(Subproblem subproblem, RowPoint at, Accuracy goal, PathHistory? history, Span<double> deltaEta)
    {
        if (gram is not null)
        {
            bool hasFailed = !gram.Minimise(subproblem, goal, history, held, deltaEta);
            sampleHasFailed |= hasFailed && form == Form.SampledGram;
            roundingHasFailed |= hasFailed && form != Form.SampledGram;
            return true;
        }

        using var move = new Scratch(subproblem.Count);
        subproblem.X.CopyTo(move.Span);
        var budget = Route.BudgetFor(Costs, digitsToGo, isFirstSet: objective.IsAtNullModel);
        DescentResult result = descent!.Solve(subproblem, goal, budget, history);
        NoteSweeps(result);
        if (UsesCopies(form) && descent.TryWriteImage(deltaEta))
            return result.IsSolved;

        Vectors.Subtract(subproblem.X, move.Span, move.Span);
        Columns.Apply(move.Span, deltaEta);
        return result.IsSolved;
    }

    /// <summary>
    /// One turn in a cycle through the classes. With g = g0 + X'r, it lowers the model, and overwrites r with
    /// X (new beta - old beta). It leaves in the model the gradients that it met, and returns their residual.
    /// </summary>
    public double TakeTurn(Subproblem subproblem, ReadOnlySpan<double> g0, Span<double> r)
    {
        if (gram is null)
            return descent!.SweepOnce(subproblem, g0, r);

        using var gradient = new Scratch(subproblem.Count);
        g0.CopyTo(gradient.Span);
        AddAdjoint(r, gradient.Span);
        gradient.Span.CopyTo(subproblem.Gradient);

        double residual = subproblem.Residual();
        gram.TakeTurn(subproblem, new Accuracy(ResidualShare * residual), r);
        gradient.Span.CopyTo(subproblem.Gradient);
        return residual;
    }

    public void NoteSweeps(DescentResult result)
    {
        if (form == Form.Descent)
            rate.Note(result);
    }

    /// <summary>Adds X'r to a gradient. It may overwrite r.</summary>
    public void AddAdjoint(Span<double> r, Span<double> gradient)
    {
        using var product = new Scratch(gradient.Length);
        if (UsesCopies(form))
            descent!.ApplyAdjoint(r, product.Span);
        else
            Columns.ApplyAdjoint(r, product.Span);
        Vectors.AddScaled(1, product.Span, gradient);
    }

    /// <summary>Adds the change in the rows' slopes that the model predicts for a move with the given image.</summary>
    public void AddSlopeChanges(ReadOnlySpan<double> image, Span<double> slopes) =>
        Vectors.AddProduct(1, image, gram!.Weights, slopes);

    /// <summary>Checks weights that were reused against the step that they gave.</summary>
    public void Review(ReadOnlySpan<double> image, ReadOnlySpan<double> weights)
    {
        if (reusedWeights && !objective.Loss.IsQuadratic && !FollowsRows)
            weightsProvedStale = !held.AreNearAlong(image, weights, Route.AllowedDrift(form!.Value, Costs));
    }

    /// <summary>
    /// A copy leaves out the rows without weight, whose slopes can still change under a nonconvex loss.
    /// </summary>
    private bool UsesCopies(Form? chosen) => chosen == Form.Descent && objective.Loss.IsConvex;

    private bool TryKeepWeights(ReadOnlySpan<double> weights)
    {
        if (objective.Loss.IsQuadratic)
            return true;
        if (FollowsRows)
            return gram!.TryFollow(weights);

        bool takesTurns = HasGram && !objective.Losses.HasDiagonalHessian;
        return !weightsProvedStale
            && held.AreNear(weights, Route.AllowedDrift(form!.Value, Costs))
            && !(takesTurns && held.WouldMakeCyclesDiverge(weights));
    }
}
