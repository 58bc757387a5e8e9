namespace L1Native;

/// <summary>
/// Solves the model on a Gram matrix: coordinate descent until that has cost as much as a Newton step would, and then
/// the step. Where a step on the whole support is too dear, one on the restless coordinates ends their crawl. The
/// matrix and its factor outlive a solve, until the caller changes the row weights.
/// </summary>
internal sealed class GramSolver(GramMatrix gram, SolveState state)
{
    /// <summary>After this many sweeps, or Newton steps on the whole support, the outer loop gets its say.</summary>
    private const int MaxSweeps = 2000;
    private const int MaxNewtonSteps = 60;

    /// <summary>An existing factor shows that sweeps were slow before, so it is credited with this many.</summary>
    private const double SweepsCreditedToFactor = 5;

    /// <summary>Steps on the restless coordinates may cost this share of what the sweeps do.</summary>
    private const double RestlessShare = 0.3;

    private readonly GramSweep sweep = new(gram, state.Objective.Work);
    private readonly Extrapolation extrapolation = new(gram);
    private readonly SupportNewton newton = new(gram, state.Objective.Work);
    private readonly SupportNewton restlessNewton = new(gram, state.Objective.Work);

    /// <summary>Call it after changing the weights.</summary>
    public void Forget()
    {
        newton.Factor.Forget();
        gram.Forget();
    }

    /// <summary>Follows the working set when only the given positions, which ascend, are kept.</summary>
    public void Retain(ReadOnlySpan<int> positions) => newton.Factor.Retain(gram.Retain(positions));

    /// <summary>Returns false if its steps ran out first. A history gives the first step.</summary>
    public bool Solve(Subproblem model, Accuracy goal, PathHistory? history = null)
    {
        bool factorIsOutdated = gram.Update(model.Penalty.Terms);
        if (factorIsOutdated)
            newton.Factor.Forget();
        if (history is not null && state.Objective.IsConvex && !NewtonPays(model, spent: 0))
            extrapolation.Follow(model, history);

        sweep.Begin(model.Count);
        for (int steps = 0; steps < MaxNewtonSteps; steps++)
        {
            if (!SweepUntilNewtonPays(model, goal))
                return sweep.Count < MaxSweeps;

            bool isMinimised = newton.Minimise(model, isHeld: [], goal);

            // If no entry joins a minimised support, what is left of the residual is rounding.
            if (IsOver(model, goal) || !(isMinimised ? sweep.RunOnKinks(model) : sweep.Run(model)))
                return true;
        }
        return false;
    }

    private bool IsOver(Subproblem model, Accuracy goal) => model.Meets(goal) || state.Deadline.HasPassed();

    private bool NewtonPays(Subproblem model, double spent)
    {
        double credit = SweepsCreditedToFactor * newton.Factor.Size * gram.SweepCost / model.Count;
        return newton.Cost(model, isHeld: []) <= spent + credit;
    }

    /// <summary>Sweeps until that has cost as much as a Newton step would. False if the solve ends first.</summary>
    private bool SweepUntilNewtonPays(Subproblem model, Accuracy goal)
    {
        double start = sweep.Cost;
        double lastRestlessStep = start;
        extrapolation.Begin();
        while (sweep.Count < MaxSweeps && !IsOver(model, goal))
        {
            if (NewtonPays(model, spent: sweep.Cost - start))
                return true;
            if (TryRestlessStep(model, goal, budget: RestlessShare * (sweep.Cost - lastRestlessStep)))
                lastRestlessStep = sweep.Cost;

            extrapolation.Mark(model);
            if (!sweep.Run(model))
                return false;
            extrapolation.Step(model);
        }
        return false;
    }

    /// <summary>Groups move in whole sweeps, and so are all restless.</summary>
    private bool TryRestlessStep(Subproblem model, Accuracy goal, double budget)
    {
        if (model.Penalty.Groups is not null || budget == 0)
            return false;

        ReadOnlySpan<bool> isResting = sweep.MarkResting(model.Count);
        restlessNewton.Factor.Forget();
        if (restlessNewton.Cost(model, isResting) > budget)
            return false;

        restlessNewton.Minimise(model, isResting, goal);
        return true;
    }
}
