namespace L1Native;

/// <summary>
/// The engine for few rows and many columns. It takes proximal-point steps on the model, each of which
/// <see cref="ProximalPointProblem"/> solves in its dual. The steps lengthen while those solves succeed.
/// </summary>
internal sealed class DualNewton : IEngine
{
    /// <summary>A step must be far longer than the primal-dual iteration's to repay its factorisations.</summary>
    private const double FirstLengthening = 300;

    /// <summary>A failed solve undoes more than one success has earned.</summary>
    private const double LengthAfterSuccess = 10;
    private const double LengthAfterFailure = 0.03;

    /// <summary>
    /// The Newton matrix is I + length W^1/2 A A' W^1/2. Beyond this size, rounding loses its identity.
    /// </summary>
    private const double LargestCondition = 1e13;

    private const int MaxFailures = 4;

    private readonly SolveState state;
    private readonly CompositeObjective objective;
    private readonly IrlsWeights model;
    private readonly ProximalPointProblem problem;
    private readonly double norm;

    /// <summary>A slope for each row, from which the next solve starts.</summary>
    private readonly double[] dual;

    /// <summary>The proximal-point step's length, sigma.</summary>
    private double length;
    private int failures;

    public DualNewton(SolveState state, CompositeObjective objective, IRowGram rowGram, PrimalDual earlier)
    {
        this.state = state;
        this.objective = objective;
        norm = earlier.Norm;
        dual = earlier.Dual.ToArray();
        length = FirstLengthening * earlier.PrimalStep;
        model = new IrlsWeights(objective);
        problem = new ProximalPointProblem(state, objective, rowGram, model.Weights, norm);
    }

    public StepKind Kind => StepKind.DualNewton;

    public bool IsSpent => failures >= MaxFailures;

    public Proposal? Propose(double residual)
    {
        while (!IsSpent && !state.Deadline.HasPassed())
        {
            model.BuildAt(objective.AtRows);
            length = Math.Min(length, LargestCondition / (norm * norm * Vectors.MaxAbs(model.Weights)));

            bool isSolved = problem.Solve(length, dual);
            length *= isSolved ? LengthAfterSuccess : LengthAfterFailure;
            if (model.SearchAndLearn() is Proposal proposal)
                return proposal;

            failures++;
            objective.Slopes.CopyTo(dual, 0);
        }

        return null;
    }
}
