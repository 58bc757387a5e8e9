namespace L1Native;

/// <summary>
/// The model of a loss whose Hessian is not diagonal, as the multinomial's and Cox's are not. Here B = X, and M is the
/// true Hessian. A sweep gives each class a turn under its diagonal weights, but from the true model's gradient.
/// </summary>
internal sealed class CoupledDescent(SolveState state, CoupledLosses losses, WorkingSet set)
    : Descent(state, losses.Rows, losses.Count, isDiagonal: false),
        IQuadraticModel
{
    /// <summary>A new model costs several cycles, so each is solved further than a diagonal one.</summary>
    private const double CycleForcing = 0.03;

    /// <summary>A few roundings of the images.</summary>
    private const double SinglePrecision = 2e-7;

    private readonly Subproblem[] parts = Array.ConvertAll(set.Classes, _ => new Subproblem());
    private RowPoint at;

    public double Forcing => CycleForcing;

    public double Resolution => Math.Max(SinglePrecision, set.Classes.Max(solver => solver.Resolution));

    private int RowsPerClass => losses.Count / parts.Length;

    /// <summary>The subspace outlives a model, since its directions are those that cycles are slowest in.</summary>
    public bool Minimise(Subproblem subproblem, RowPoint at, Accuracy goal, PathHistory? history, Span<double> deltaEta)
    {
        this.at = at;
        for (int place = 0; place < parts.Length && history is not null; place++)
            parts[place].Share(subproblem, set.Classes[place].Places);

        double residual = subproblem.Residual();
        AnchorAt(subproblem, subproblem.Gradient, unit: residual);
        DescentResult result = Descend(goal.NoTighterThan(Resolution * residual), SweepBudget.Unlimited, history);
        foreach (ModelSolver solver in set.Classes)
            solver.NoteSweeps(result);
        FloatVectors.Widen(Unit, Travel.Image, deltaEta);
        return result.IsSolved;
    }

    public override void AddToImage(ReadOnlySpan<double> change, Direction direction)
    {
        using var added = new Scratch(RowsPerClass);
        using var image = new Scratch(RowsPerClass);
        foreach (ModelSolver solver in set.Classes)
        {
            if (Vectors.MaxAbs(change[solver.Places]) == 0)
                continue;

            solver.Columns.Apply(change[solver.Places], added.Span);
            FloatVectors.Widen(1, direction.Image[solver.Rows], image.Span);
            Vectors.AddScaled(1 / direction.Unit, added.Span, image.Span);
            FloatVectors.Narrow(1, image.Span, direction.Image[solver.Rows]);
        }
    }

    public override void SetImage(Span<double> deltaEta, Direction direction) =>
        FloatVectors.Narrow(1 / direction.Unit, deltaEta, direction.Image);

    public override void SetSlopes(Direction direction)
    {
        using var rows = new Scratch(losses.Count);
        FloatVectors.Widen(1, direction.Image, rows.Span);
        losses.MultiplyByHessian(at, rows.Span, rows.Span);
        FloatVectors.Narrow(1, rows.Span, direction.Slopes);
    }

    protected override double Sweep(Direction direction)
    {
        using var gradient = new Scratch(Model.Count);
        using var means = new Scratch(RowsPerClass);
        using var rows = new Scratch(RowsPerClass);
        WriteBaseGradient(gradient.Span);
        means.Span.Clear();

        double residual = 0;
        for (int place = 0; place < parts.Length; place++)
        {
            ModelSolver solver = set.Classes[place];
            FloatVectors.Widen(Unit, Travel.Slopes[solver.Rows], rows.Span);
            losses.AddCoupling(at, solver.Rows, means.Span, rows.Span);
            residual = double.Hypot(residual, solver.TakeTurn(parts[place], gradient.Span[solver.Places], rows.Span));
            losses.AddToMeans(at, solver.Rows, rows.Span, means.Span);
            FloatVectors.Narrow(1 / Unit, rows.Span, direction.Image[solver.Rows]);
        }

        SetSlopes(direction);
        Travel.AddImages(1, direction);
        State.Objective.Work.HessianVectors++;
        return residual;
    }
}
