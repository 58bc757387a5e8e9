namespace L1Native;

/// <summary>
/// Proximal Newton steps on the working set, for every loss: build a quadratic model, minimise it with the penalty, and
/// search along the way there. Where descent holds compact copies of the columns, the products between steps use those,
/// and only the steps' sum takes an exact one.
/// </summary>
internal sealed class ProximalNewton(SolveState state, CompositeObjective objective, WorkingSet set)
{
    /// <summary>
    /// On nearly equal columns, a sweep's own residual can be far under the one that it leaves. A step that leaves more
    /// than this share shows that, and tightens the forcing. Each other step doubles it again.
    /// </summary>
    private const double PoorContraction = 0.8;
    private const double Tightening = 0.25;

    /// <summary>The last model's share of the gap. The rest is for its slopes' mismatch.</summary>
    private const double LastModelShare = 0.6;

    private readonly IQuadraticModel model = objective.Losses is CoupledLosses coupled
        ? new CoupledDescent(state, coupled, set)
        : set.Classes[0];
    private readonly IrlsWeights weights = new(objective);
    private readonly ModelError error = new(objective.Losses);
    private readonly PathHistory history = new(objective, set);

    /// <summary>The rows at the point that the steps have reached, while the objective stays where it was.</summary>
    private readonly RowPoint reached = objective.Losses.NewPoint();

    private readonly double[] stepImage = BufferPool.Zeros<double>(objective.Losses.Count);
    private double forcingScale;

    /// <summary>
    /// Whether the last model's sweeps ran out, or showed that a Gram form would pay. A set chosen anew is smaller.
    /// </summary>
    private bool isCrawling;

    /// <summary>Whether the last model was solved to the whole goal, so that its slopes may give the proof.</summary>
    private bool isLastModel;

    /// <summary>Called when the penalty has changed.</summary>
    public void Begin()
    {
        history.Record();
        forcingScale = 1;
        if (objective.IsAtNullModel)
            weights.Distrust();
    }

    /// <summary>Takes steps until the set's residual meets the goal, and proposes their sum.</summary>
    /// <param name="subproblem">The set's part of the objective.</param>
    /// <param name="goal">How well to solve it.</param>
    /// <param name="horizon">The accuracy over which a form can repay its cost.</param>
    /// <param name="maxModels">The most steps to take.</param>
    public Proposal? Propose(Subproblem subproblem, Accuracy goal, Accuracy horizon, int maxModels)
    {
        objective.Image.AsSpan().Clear();
        RowPoint at = objective.AtRows;
        double firstResidual = subproblem.Residual();
        double residual = firstResidual;
        double resolution = 0;
        for (int models = 1; ; models++)
        {
            Reweigh(at, subproblem.DigitsTo(horizon));
            double step = TakeStep(subproblem, at, goal, residual, isFirst: models == 1);
            resolution = Math.Max(resolution, model.Resolution);
            goal = goal.NoTighterThan(resolution * firstResidual);
            if (step == 0 || isCrawling || isLastModel || models == maxModels || state.Deadline.HasPassed())
                break;

            at = Differentiate(subproblem, before: at);
            double previous = residual;
            residual = subproblem.Residual();
            forcingScale =
                residual > PoorContraction * previous ? Tightening * forcingScale : Math.Min(2 * forcingScale, 1);
            if (residual <= goal.Residual || subproblem.MeetsGap(goal))
                break;
        }

        Aim(subproblem, needsExactImage: resolution > 0);
        return LineSearch.AlongDirection(objective);
    }

    /// <summary>
    /// Moves the point towards its model's minimiser, and returns the share of the way. The gradient then lacks only
    /// X' times the change in the rows' slopes.
    /// </summary>
    private double TakeStep(Subproblem subproblem, RowPoint at, Accuracy goal, double residual, bool isFirst)
    {
        using var origin = new Scratch(subproblem.Count);
        using var gradient = new Scratch(subproblem.Count);
        subproblem.X.CopyTo(origin.Span);
        subproblem.Gradient.CopyTo(gradient.Span);
        MinimiseModel(subproblem, at, goal, residual, isFirst);
        bool mayGiveProof = isLastModel && subproblem.MeetsGap(goal);

        using var move = new Scratch(subproblem.Count);
        Vectors.Subtract(subproblem.X, origin.Span, move.Span);
        var line = new WorkingLine(
            objective.Losses,
            subproblem.Penalty,
            at,
            stepImage,
            origin.Span,
            move.Span,
            gradient.Span
        );
        double step = LineSearch.Backtrack(line)?.Step ?? 0;
        weights.Learn(step);
        if (step == 1 && PredictsSlopes(goal))
        {
            ModelSlopes predicted = error.Predict(set.Classes[0], at, stepImage, residual);
            state.Offer = mayGiveProof ? predicted : null;
        }

        // A whole step is left as it is, which keeps the minimiser's zeros exact.
        Vectors.Scale(step, move.Span, move.Span);
        if (step < 1)
            Vectors.Combine(1, origin.Span, 1, move.Span, subproblem.X);
        Vectors.AddScaled(step, stepImage, objective.Image);
        gradient.Span.CopyTo(subproblem.Gradient);
        subproblem.Penalty.Smooth.AddHessianVector(move.Span, subproblem.Gradient);
        return step;
    }

    private void Reweigh(RowPoint at, double digits)
    {
        weights.BuildAt(at);
        foreach (ModelSolver solver in set.Classes)
            solver.Reweigh(weights.Weights.AsSpan(solver.Rows), digits);
    }

    private void MinimiseModel(Subproblem subproblem, RowPoint at, Accuracy goal, double residual, bool isFirst)
    {
        isLastModel = PredictsSlopes(goal) && error.AllowsLastModel(at, residual, goal);
        if (isLastModel)
            goal = goal.Times(LastModelShare);
        else if (!objective.Loss.IsQuadratic)
            goal = goal.NoTighterThan(forcingScale * model.Forcing * residual);
        isCrawling = !model.Minimise(subproblem, at, goal, isFirst ? history : null, stepImage);
        isCrawling |= model is ModelSolver { WillLeaveDescent: true };

        foreach (ModelSolver solver in set.Classes)
            solver.Review(stepImage.AsSpan(solver.Rows), weights.Weights.AsSpan(solver.Rows));
    }

    private bool PredictsSlopes(Accuracy goal) => goal.Gap > 0 && model is ModelSolver { PredictsSlopes: true };

    /// <summary>Completes the gradient at the point that the steps have reached, and returns the rows there.</summary>
    private RowPoint Differentiate(Subproblem subproblem, RowPoint before)
    {
        using var slopeChanges = new Scratch(stepImage.Length);
        before.Slopes.CopyTo(slopeChanges.Span);
        Vectors.Combine(1, objective.Z, 1, objective.Image, reached.Z);
        objective.Losses.Differentiate(reached);
        Vectors.Subtract(reached.Slopes, slopeChanges.Span, slopeChanges.Span);
        foreach (ModelSolver solver in set.Classes)
            solver.AddAdjoint(slopeChanges.Span[solver.Rows], subproblem.Gradient[solver.Places]);
        return reached;
    }

    /// <summary>Makes the move to the subproblem's point the objective's direction.</summary>
    private void Aim(Subproblem subproblem, bool needsExactImage)
    {
        using var move = new Scratch(subproblem.Count);
        Vectors.Gather(set.Indices, objective.X, move.Span);
        Vectors.Subtract(subproblem.X, move.Span, move.Span);
        Vectors.Scatter(set.Indices, move.Span, objective.Direction);
        if (needsExactImage)
            set.Apply(move.Span, objective.Image);
    }
}
