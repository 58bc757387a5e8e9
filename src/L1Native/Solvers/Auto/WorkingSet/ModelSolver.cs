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

    /// <summary>
    /// Where no gap will vouch for the answer, a model that may be the last is solved to this share of the tolerance.
    /// That settles nearly dependent columns, whose residuals understate their errors.
    /// </summary>
    private const double LastModelGoalShare = 1e-3;

    /// <summary>
    /// A turn on a Gram matrix can move single rows, so cycles diverge once a row's weight is twice the one held.
    /// </summary>
    private const double AllowedGrowth = 1.8;

    private readonly double[] heldWeights = BufferPool.Zeros<double>(matrix.Rows);
    private readonly RowSample sample = new(objective.Rows);

    /// <summary>The rows of the matrix on all ranks.</summary>
    private readonly double totalRows = objective.Rows.Total(matrix.Rows);

    private readonly SweepRate rate = new();
    private GramSolver? gram;
    private CoordinateDescent? descent;
    private Form? form;
    private bool reusedWeights;
    private bool weightsProvedStale;

    public WorkingColumns Columns { get; } = new(matrix, objective.Rows, objective.Work, objective.Cache);

    /// <summary>This class's stretch of a vector over the rows.</summary>
    public Range Rows { get; } = (place * matrix.Rows)..((place + 1) * matrix.Rows);

    /// <summary>This class's stretch of a vector over the working set.</summary>
    public Range Places { get; set; }

    /// <summary>Whether either form can take a set of the present size.</summary>
    public bool CanSolve => Columns.Count <= ColumnSubset.GramLimit || CompactColumns.CanCopy(Columns);

    public bool HasGram => form == Form.Gram;

    public bool WillUseCopies => UsesCopies(ChooseForm());

    public double Forcing => ResidualShare;

    public double Resolution => UsesCopies(form) ? descent!.Resolution : 0;

    private double AllowedDrift => Route.AllowedDrift(form!.Value, Costs);

    private SetCosts Costs =>
        new(Columns.Count, Columns.Entries, totalRows, Columns.IsSparse)
        {
            IsCoupled = !objective.Losses.HasDiagonalHessian,
            Classes = classes,
            WeightsChange = !objective.Loss.IsQuadratic,
            MaySample = !sample.HasFailed,
        };

    /// <summary>Called when the penalty has changed.</summary>
    public void Begin()
    {
        if (Costs is { GramOutlivesModels: true, IsCoupled: false })
            rate.NoteNewPenalty();
    }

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
    public void Reweigh(ReadOnlySpan<double> weights)
    {
        Form wanted = ChooseForm();
        bool isBuilt = wanted == form && (HasGram || descent is not null);
        reusedWeights = isBuilt && !weightsProvedStale && !HaveDrifted(weights) && !WouldCyclesDiverge(weights);
        weightsProvedStale = false;
        form = wanted;
        if (reusedWeights)
            return;

        weights.CopyTo(heldWeights);
        rate.NoteNewWeights();
        if (form == Form.Gram)
        {
            descent = null;
            gram ??= new GramSolver(Columns, weights.Length, objective.Work);
            sample.Draw(Costs.SampleShare, weights, gram.Weights);
            gram.Forget();
        }
        else
        {
            descent ??= new CoordinateDescent(state, Columns, weights.Length);
            descent.Reweigh(weights);
        }
    }

    public bool Minimise(Subproblem subproblem, RowPoint at, Accuracy goal, PathHistory? history, Span<double> deltaEta)
    {
        using var move = new Scratch(subproblem.Count);
        subproblem.X.CopyTo(move.Span);
        bool isSolved = true;
        if (form == Form.Gram)
        {
            // Accuracy is cheap in this form, so it goes further than it is asked.
            gram!.Solve(subproblem, goal.Times(ResidualShare), state.Deadline);
            if (goal.Gap == 0 && subproblem.Residual() <= 2 * state.Tolerance)
                gram.Solve(subproblem, state.Goal.Times(LastModelGoalShare), state.Deadline);
        }
        else
        {
            double allowedSweeps = Route.SweepAllowance(Costs) - rate.Fruitless;
            DescentResult result = descent!.Solve(subproblem, goal, allowedSweeps, history);
            NoteSweeps(result);
            isSolved = result.IsSolved;
            if (UsesCopies(form) && descent.TryWriteImage(deltaEta))
                return isSolved;
        }

        Vectors.Subtract(subproblem.X, move.Span, move.Span);
        Columns.Apply(move.Span, deltaEta);
        return isSolved;
    }

    /// <summary>
    /// One turn in a cycle through the classes. With g = g0 + X'r, it lowers the model, and overwrites r with
    /// X (new beta - old beta). It leaves in the model the gradients that it met, and returns their residual.
    /// </summary>
    public double TakeTurn(Subproblem subproblem, ReadOnlySpan<double> g0, Span<double> r)
    {
        if (form == Form.Descent)
            return descent!.SweepOnce(subproblem, g0, r);

        using var gradient = new Scratch(subproblem.Count);
        using var move = new Scratch(subproblem.Count);
        g0.CopyTo(gradient.Span);
        AddAdjoint(r, gradient.Span);
        gradient.Span.CopyTo(subproblem.Gradient);
        subproblem.X.CopyTo(move.Span);

        double residual = subproblem.Residual();
        gram!.Solve(subproblem, new Accuracy(ResidualShare * residual), state.Deadline);
        gradient.Span.CopyTo(subproblem.Gradient);
        Vectors.Subtract(subproblem.X, move.Span, move.Span);
        Columns.Apply(move.Span, r);
        return residual;
    }

    public void NoteSweeps(DescentResult result)
    {
        if (form == Form.Descent)
            rate.Note(result, Route.SweepAllowance(Costs));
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

    /// <summary>Weights that are close overall may still be wrong along the very step that was taken.</summary>
    public void Review(ReadOnlySpan<double> image, ReadOnlySpan<double> weights)
    {
        bool isSampled = HasGram && sample.IsPartial;
        bool mayHaveDrifted = reusedWeights && !objective.Loss.IsQuadratic;
        if (!isSampled && !mayHaveDrifted)
            return;

        RowSpace rows = objective.Rows;
        double held = rows.Dot(image, image, heldWeights);
        if (isSampled)
            sample.Review(held, rows.Dot(image, image, gram!.Weights));

        bool hasDrifted = mayHaveDrifted && !(Math.Abs(rows.Dot(image, image, weights) - held) <= AllowedDrift * held);
        weightsProvedStale = hasDrifted || (isSampled && sample.HasFailed);
    }

    /// <summary>
    /// A copy leaves out the rows without weight, whose slopes can still change under a nonconvex loss.
    /// </summary>
    private bool UsesCopies(Form? chosen) => chosen == Form.Descent && objective.Loss.IsConvex;

    private Form ChooseForm() =>
        CompactColumns.CanCopy(Columns)
            ? Route.FormFor(Costs, knownColumns: HasGram ? gram!.Known : 0, rate.Expected)
            : Form.Gram;

    private bool HaveDrifted(ReadOnlySpan<double> weights)
    {
        RowSpace rows = objective.Rows;
        return !objective.Loss.IsQuadratic
            && !(
                rows.SquaredDistance(weights, heldWeights) <= AllowedDrift * AllowedDrift * rows.Dot(weights, weights)
            );
    }

    private bool WouldCyclesDiverge(ReadOnlySpan<double> weights)
    {
        if (!HasGram || objective.Losses.HasDiagonalHessian)
            return false;

        using var excess = new Scratch(weights.Length);
        Vectors.Combine(1, weights, -AllowedGrowth, heldWeights, excess.Span);
        return objective.Rows.Any(Vectors.Range(excess.Span).Highest > 0);
    }
}
