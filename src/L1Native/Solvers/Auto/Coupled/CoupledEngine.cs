using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// The engine for a loss that couples its rows, as the multinomial and Cox's do. Each block of the operator has a
/// working set. On all of them together it takes proximal Newton steps, whose models <see cref="CoupledModel"/> solves.
/// </summary>
internal sealed class CoupledEngine : StagedEngine
{
    /// <summary>The share of the residual to leave in a model. Solving further only fits its own error.</summary>
    private const double Forcing = 0.03;

    /// <summary>Newton's method needs fewer, so by then the set is at fault.</summary>
    private const int MaxModels = 20;

    /// <summary>Two moves along a path give its slope and its bend.</summary>
    private const int KeptStarts = 3;

    private readonly Block[] blocks;
    private readonly List<int> indices = [];
    private readonly Subproblem whole = new();
    private readonly IrlsWeights weights;
    private readonly CoupledModel model;

    /// <summary>Where the latest runs began, the newest last.</summary>
    private readonly List<Start> starts = [];

    /// <summary>The rows at the point that the steps have reached, while the objective stays where it was.</summary>
    private readonly RowPoint reached;
    private readonly double[] slopeChanges;

    public CoupledEngine(SolveState state, CompositeObjective objective, CoupledLosses losses)
        : base(state, objective)
    {
        blocks = objective.Operator is StackedOperator stack
            ?
            [
                .. Enumerable
                    .Range(0, stack.Blocks)
                    .Select(k => new Block(state, new BlockProblem(objective, stack, k), k)),
            ]
            : [new Block(state, objective, number: 0)];
        weights = new IrlsWeights(objective);
        model = new CoupledModel(state, losses, blocks, whole);
        reached = losses.NewPoint();
        slopeChanges = new double[losses.Count];
    }

    public override void Begin()
    {
        foreach (Block block in blocks)
            block.Begin();

        Start start =
            starts.Count == KeptStarts
                ? starts[0]
                : new(new double[Objective.Dimension], new double[Objective.OwnRows]);
        Objective.X.CopyTo(start.X, 0);
        Objective.Z.CopyTo(start.Z, 0);
        starts.Remove(start);
        starts.Add(start);
        base.Begin();
    }

    protected override double AffordableMultiple() => blocks.Max(block => block.AffordableMultiple());

    protected override Proposal? ProposeAt(double multiple, double largestRatio)
    {
        indices.Clear();
        Coverage coverage = blocks.Min(block => block.Recruit(multiple, largestRatio, indices));
        IsSpent = !blocks.All(block => block.CanSolve);
        if (IsSpent)
            return null;

        ReadOnlySpan<int> set = CollectionsMarshal.AsSpan(indices);
        whole.Load(Objective, set, multiple);
        RecallPath(set);
        Descend(Goal(coverage, whole));

        using var move = new Scratch(set.Length);
        Vectors.Gather(set, Objective.X, move.Span);
        Vectors.Subtract(whole.X, move.Span, move.Span);
        Vectors.Scatter(set, move.Span, Objective.Direction);
        Objective.Image.AsSpan().Clear();
        foreach (Block block in blocks)
            block.AddImage(move.Span, Objective.Image);
        return LineSearch.AlongDirection(Objective);
    }

    /// <summary>
    /// The moves of the last few runs predict this one's, and hold the directions that cycles are slowest in.
    /// </summary>
    private void RecallPath(ReadOnlySpan<int> set)
    {
        model.Momentum.Forget();
        using var move = new Scratch(Objective.Dimension);
        using var outsideImage = new Scratch(Objective.OwnRows);
        for (int k = 0; k < starts.Count; k++)
        {
            Start end = k + 1 < starts.Count ? starts[k + 1] : new Start(Objective.X, Objective.Z);
            if (Vectors.Subtract(end.X, starts[k].X, move.Span) == 0)
                continue;

            Stride stride = model.Momentum.Open();
            stride.Resize(set.Length);
            Vectors.Gather(set, move.Span, stride.Move);
            Vectors.Subtract(end.Z, starts[k].Z, stride.Image);
            foreach (int j in set)
                move.Span[j] = 0;
            if (Vectors.MaxAbs(move.Span) == 0)
                continue;

            Objective.Apply(move.Span, outsideImage.Span);
            Vectors.AddScaled(-1, outsideImage.Span, stride.Image);
        }
    }

    /// <summary>Takes steps until the set's residual meets the goal.</summary>
    private void Descend(Accuracy goal)
    {
        RowPoint at = Objective.AtRows;
        double firstResidual = whole.Residual();
        for (int models = 1; models <= MaxModels && !State.Deadline.HasPassed(); models++)
        {
            double step = TakeStep(at, goal, predicts: models == 1);
            if (step == 0)
                return;

            at = DifferentiateAfter(step, at);
            goal = goal.NoTighterThan(firstResidual * blocks.Max(block => block.Resolution));
            if (whole.Meets(goal))
                return;
        }
    }

    /// <summary>
    /// Moves the whole's point towards its model's minimiser, and returns the share of the way. Its gradient then lacks
    /// only what the rows' slopes have changed by.
    /// </summary>
    private double TakeStep(RowPoint at, Accuracy goal, bool predicts)
    {
        using var origin = new Scratch(whole.Count);
        using var gradient = new Scratch(whole.Count);
        whole.X.CopyTo(origin.Span);
        whole.Gradient.CopyTo(gradient.Span);
        SolveModel(at, gradient.Span, goal.NoTighterThan(Forcing * whole.Residual()), predicts);

        Span<double> move = model.Total.Move;
        Vectors.Subtract(whole.X, origin.Span, move);
        var line = new WorkingLine(
            Objective.Losses,
            whole.Penalty,
            at,
            model.Total.Image,
            origin.Span,
            move,
            gradient.Span
        );
        double step = LineSearch.Backtrack(line)?.Step ?? 0;
        weights.Learn(step);

        // A whole step is left as it is, which keeps the minimiser's zeros exact.
        Vectors.Scale(step, move, move);
        if (step < 1)
            Vectors.Combine(1, origin.Span, 1, move, whole.X);
        gradient.Span.CopyTo(whole.Gradient);
        whole.Penalty.Smooth.AddHessianVector(move, whole.Gradient);
        return step;
    }

    private void SolveModel(RowPoint at, ReadOnlySpan<double> gradient, Accuracy goal, bool predicts)
    {
        weights.BuildAt(at);
        foreach (Block block in blocks)
            block.Weigh(weights.Weights);

        if (model.Minimise(at, gradient, goal, predicts))
            return;
        foreach (Block block in blocks)
            block.SweepsProvedSlow = true;
    }

    private RowPoint DifferentiateAfter(double step, RowPoint before)
    {
        before.Slopes.CopyTo(slopeChanges, 0);
        Vectors.Combine(1, before.Z, step, model.Total.Image, reached.Z);
        Objective.Losses.Differentiate(reached);
        Vectors.Subtract(reached.Slopes, slopeChanges, slopeChanges);
        foreach (Block block in blocks)
            block.AddPull(whole, slopeChanges);
        return reached;
    }

    private sealed record Start(double[] X, double[] Z);
}
