namespace L1Native;

/// <summary>
/// The engine for stored matrices. It solves the problem on a small set of columns, so that the outer loop's full product is needed only
/// to verify the rest. From a cold start on wide data it approaches lambda in stages, which keeps that set small.
/// </summary>
internal sealed class WorkingSetEngine : IEngine
{
    private const double StageRatio = 0.4;
    private const int MaxModels = 20;

    private readonly SolveState state;
    private readonly CompositePart part;
    private readonly WorkingColumns columns;
    private readonly ModelSolver solver;
    private readonly Recruiter recruiter;
    private readonly Subproblem model = new();
    private readonly Damping damping = new();
    private readonly double[] z,
        image,
        slopes,
        curvatures,
        weights;

    /// <summary>The multiple of the penalty being solved for.</summary>
    private double stage;

    public WorkingSetEngine(SolveState state, CompositePart part, ILinearOperator stored)
    {
        (this.state, this.part, columns) = (state, part, new WorkingColumns(stored, part.Ranks, part.Work));
        solver = new ModelSolver(state, part, columns);
        recruiter = new Recruiter(state, part, columns, solver);
        int m = part.Rows.Count;
        (z, image, slopes, curvatures, weights) = (
            new double[m],
            new double[m],
            new double[m],
            new double[m],
            new double[m]
        );
    }

    public StepKind Kind => StepKind.WorkingSet;

    public bool IsSpent { get; private set; }

    public void Begin()
    {
        bool cold = Penalty.Value(state.L1, state.X) == 0,
            wide = 4.0 * state.X.Length > part.TotalRows;
        (stage, IsSpent) = (cold && wide && part.IsConvex ? double.PositiveInfinity : 1, false);
    }

    public Proposal? Propose(double residual)
    {
        double steepest = recruiter.Steepest();
        stage = Math.Min(0.7 * stage, StageRatio * steepest);
        if (!(stage > 1.3 && stage < double.PositiveInfinity))
            stage = 1;
        bool complete = recruiter.Recruit(stage, steepest);
        IsSpent = !solver.CanSolve;
        if (IsSpent)
            return null;
        model.Load(state, part, columns.Indices, stage);
        double goal = Math.Max(0.7 * state.Tolerance, complete && stage == 1 ? 0 : 0.03 * model.Residual());
        using var point = new Scratch(model.Count);
        model.X.CopyTo(point.Span);

        // Where the set is much of the matrix, its own gradient saves little over the outer loop's.
        bool oneModel =
            part.Rows.Loss.IsQuadratic
            || (stage == 1 && 3 * columns.Entries > columns.AllEntries && columns.Entries > 20.0 * state.X.Length);
        Descend(point.Span, goal, oneModel);
        for (int k = 0; k < model.Count; k++)
            point.Span[k] -= state.X[columns.Indices[k]];
        Vectors.Scatter(columns.Indices, point.Span, state.Direction);
        Proposal? proposal = Proposal.Backtrack(state);
        if (oneModel)
            damping.Learn(proposal?.Step ?? 0);
        if (proposal is not null || stage == 1)
            return proposal;
        stage = 1;
        return Propose(residual);
    }

    /// <summary>Takes proximal Newton steps on the working set, leaving their sum's image in the part. A single one is left to the caller's line search.</summary>
    private void Descend(Span<double> point, double goal, bool oneModel)
    {
        using var move = new Scratch(point.Length);
        (double[] at, double[] slopesAt, double[] curvaturesAt) = (part.Z, part.Slopes, part.Curvatures);
        part.Image.AsSpan().Clear();
        for (int models = 1; ; models++)
        {
            double forcing = part.Rows.Loss.IsQuadratic ? 0 : 0.1;
            part.Rows.ModelWeights(at, slopesAt, curvaturesAt, damping.Value, weights);
            solver.Solve(model, slopesAt, weights, Math.Max(goal, forcing * model.Residual()));
            Vectors.Subtract(model.X, point, move.Span);
            columns.Apply(move.Span, oneModel ? part.Image : image);
            solver.Review(oneModel ? part.Image : image, weights);
            double step = oneModel ? 1 : Search(at, slopesAt, curvaturesAt, point, move.Span);
            if (step == 1)
                model.X.CopyTo(point);
            else
                Vectors.AddScaled(step, move.Span, point);
            if (oneModel)
                return;
            damping.Learn(step);
            Vectors.AddScaled(step, image, part.Image);
            if (step == 0 || models == (part.IsConvex ? MaxModels : 4) || state.Deadline.HasPassed())
                return;

            (at, slopesAt, curvaturesAt) = (z, slopes, curvatures);
            Vectors.Combine(1, part.Z, 1, part.Image, z);
            part.Rows.Differentiate(z, slopes, curvatures);
            point.CopyTo(model.X);
            columns.ApplyAdjoint(slopes, model.Gradient);
            Vectors.AddProduct(1, model.Ridge, model.X, model.Gradient);
            if (model.Residual() <= goal)
                return;
        }
    }

    /// <summary>Backtracks on the stage's objective, and returns the step: 0 if none gains.</summary>
    private double Search(
        ReadOnlySpan<double> at,
        ReadOnlySpan<double> slopesAt,
        ReadOnlySpan<double> curvaturesAt,
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> move
    )
    {
        double penalty = Penalty.Change(model.L1, point, move, 1),
            predicted = part.Ranks.Sum(Vectors.Dot(slopesAt, image)) + Vectors.Dot(model.Ridge, point, move) + penalty;
        double bound =
            part.Rows.ChangeBound(slopesAt, curvaturesAt, image)
            + CompositePart.RidgeChange(model.Ridge, point, move, 1)
            + penalty;
        if (predicted < 0 && bound <= Proposal.AssuredShare * predicted)
            return 1;
        for (double step = 1; predicted < 0 && step > Proposal.ShortestStep; step /= 2)
        {
            double change =
                part.Rows.Change(at, image, step)
                + CompositePart.RidgeChange(model.Ridge, point, move, step)
                + Penalty.Change(model.L1, point, move, step);
            if (change <= Proposal.SufficientShare * step * predicted)
                return step;
        }

        return 0;
    }
}
