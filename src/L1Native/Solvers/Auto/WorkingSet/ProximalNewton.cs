namespace L1Native;

/// <summary>
/// Proximal Newton steps on the working set: build a quadratic model of the loss, minimise it with the penalty, and
/// search along the way there. Where coordinate descent holds compact copies of the columns, the products between
/// steps use those, and only the steps' sum takes an exact one.
/// </summary>
internal sealed class ProximalNewton(
    SolveState state,
    CompositeObjective objective,
    WorkingColumns columns,
    ModelSolver solver
)
{
    /// <summary>
    /// The share of the residual to leave in a model. Solving further only fits the model's own error.
    /// </summary>
    private const double Forcing = 0.1;

    /// <summary>On compact copies, a new model costs less than a sweep, so it pays to take one sooner.</summary>
    private const double DescentForcing = 0.25;

    /// <summary>
    /// A model that leaves more than this share of the true residual was not solved as well as it seemed.
    /// </summary>
    private const double PoorContraction = 0.8;

    // The next is then solved this much more closely, down to a limit, and each good one relaxes that again.
    private const double Tightening = 0.25;
    private const double Relaxation = 2;
    private const double LeastForcingScale = 1e-3;

    /// <summary>Newton's method needs fewer, so by then the set or the engine is at fault.</summary>
    private const int MaxConvexModels = 20;

    /// <summary>
    /// Where the models lack the negative curvature, the outer loop must soon get to try the true Hessian.
    /// </summary>
    private const int MaxNonconvexModels = 4;

    private readonly IrlsWeights model = new(objective);

    /// <summary>The rows at the point that the steps have reached, while the objective stays where it was.</summary>
    private readonly RowPoint reached = new(objective.Losses.Count);
    private readonly double[] stepImage = new double[objective.Losses.Count];

    /// <summary>On nearly equal columns, a sweep's own residual can be far under the one that it leaves.</summary>
    private double forcingScale = 1;

    /// <summary>Proposes the minimiser of one model.</summary>
    public Proposal? ProposeOneStep(Subproblem subproblem, Accuracy goal)
    {
        using var move = new Scratch(subproblem.Count);
        subproblem.X.CopyTo(move.Span);
        SolveModel(subproblem, objective.AtRows, goal);
        Vectors.Subtract(subproblem.X, move.Span, move.Span);

        columns.Apply(move.Span, objective.Image);
        solver.Review(objective.Image, model.Weights);
        Vectors.Scatter(columns.Indices, move.Span, objective.Direction);
        return model.SearchAndLearn();
    }

    /// <summary>Takes steps until the set's residual meets the goal, and proposes their sum.</summary>
    public Proposal? ProposeManySteps(Subproblem subproblem, Accuracy goal)
    {
        using var point = new Scratch(subproblem.Count);
        subproblem.X.CopyTo(point.Span);
        objective.Image.AsSpan().Clear();

        RowPoint at = objective.AtRows;
        int maxModels = objective.Losses.Loss.IsConvex ? MaxConvexModels : MaxNonconvexModels;
        bool usedCopies = false;
        for (int models = 1; ; models++)
        {
            double residual = subproblem.Residual();
            double step = TakeStep(subproblem, at, goal, point.Span);
            if (solver.Copies is not null && !usedCopies)
            {
                usedCopies = true;
                goal = goal.NoTighterThan(solver.Resolution * residual);
            }

            if (step == 0 || models == maxModels || state.Deadline.HasPassed())
                break;

            at = DifferentiateAt(point.Span, subproblem, at);
            ReviewForcing(subproblem.Residual() / residual);
            if (subproblem.Meets(goal))
                break;
        }

        SetDirectionTo(point.Span);
        if (usedCopies)
            columns.Apply(point.Span, objective.Image);
        return LineSearch.AlongDirection(objective);
    }

    /// <summary>Moves the point towards its model's minimiser, and adds the move's image to the objective's.</summary>
    private double TakeStep(Subproblem subproblem, RowPoint at, Accuracy goal, Span<double> point)
    {
        using var gradient = new Scratch(point.Length);
        subproblem.Gradient.CopyTo(gradient.Span);
        SolveModel(subproblem, at, goal);

        using var move = new Scratch(point.Length);
        Vectors.Subtract(subproblem.X, point, move.Span);
        if (solver.Copies is DescentPoint copies)
            copies.WriteRowChanges(stepImage);
        else
            columns.Apply(move.Span, stepImage);
        solver.Review(stepImage, model.Weights);

        var line = new WorkingLine(
            objective.Losses,
            subproblem.Penalty,
            at,
            stepImage,
            point,
            move.Span,
            gradient.Span
        );
        double step = LineSearch.Backtrack(line)?.Step ?? 0;
        model.Learn(step);

        // Copying a whole step keeps the minimiser's zeros exact.
        if (step == 1)
            subproblem.X.CopyTo(point);
        else
            Vectors.AddScaled(step, move.Span, point);
        Vectors.AddScaled(step, stepImage, objective.Image);
        return step;
    }

    private void ReviewForcing(double contraction)
    {
        double factor = contraction > PoorContraction ? Tightening : Relaxation;
        forcingScale = Math.Clamp(factor * forcingScale, LeastForcingScale, 1);
    }

    private void SolveModel(Subproblem subproblem, RowPoint at, Accuracy goal)
    {
        model.BuildAt(at);
        double forcing = solver.WillUseCopies ? forcingScale * DescentForcing : Forcing;
        if (!objective.Losses.Loss.IsQuadratic)
            goal = goal.NoTighterThan(forcing * subproblem.Residual());
        solver.Solve(subproblem, model.Weights, goal);
    }

    /// <summary>Moves the subproblem to the point that the steps have reached, and returns the rows there.</summary>
    private RowPoint DifferentiateAt(ReadOnlySpan<double> point, Subproblem subproblem, RowPoint before)
    {
        using var slopeChanges = new Scratch(stepImage.Length);
        before.Slopes.CopyTo(slopeChanges.Span);
        Vectors.Combine(1, objective.Z, 1, objective.Image, reached.Z);
        objective.Losses.Differentiate(reached);

        point.CopyTo(subproblem.X);
        if (solver.Copies is DescentPoint copies)
        {
            Vectors.Subtract(reached.Slopes, slopeChanges.Span, slopeChanges.Span);
            copies.UpdateGradient(slopeChanges.Span);
        }
        else
        {
            columns.ApplyAdjoint(reached.Slopes, subproblem.Gradient);
            subproblem.Penalty.Smooth.AddGradient(point, subproblem.Gradient);
        }

        return reached;
    }

    /// <summary>Overwrites the point with the move to it, and makes that the objective's direction.</summary>
    private void SetDirectionTo(Span<double> point)
    {
        ReadOnlySpan<int> indices = columns.Indices;
        for (int k = 0; k < indices.Length; k++)
            point[k] -= objective.X[indices[k]];
        Vectors.Scatter(indices, point, objective.Direction);
    }
}
