namespace L1Native;

/// <summary>
/// The penalised quadratic model on the working set. A solver moves <see cref="X"/>, and may overwrite
/// <see cref="Gradient"/>.
/// </summary>
internal sealed class Subproblem
{
    private ArraySegment<double> x = Array.Empty<double>();
    private ArraySegment<double> gradient = Array.Empty<double>();

    public int Count => x.Count;

    public Span<double> X => x;

    /// <summary>The gradient at X, with that of the penalty's smooth piece.</summary>
    public Span<double> Gradient => gradient;

    public Penalty Penalty { get; } = new(0);

    /// <summary>Adds a move to the point, but leaves the gradient to the caller.</summary>
    public void Advance(ReadOnlySpan<double> move)
    {
        Vectors.AddScaled(1, move, X);
        Penalty.Settle(X, move, step: 1);
    }

    /// <summary>Makes a move if that lowers the model, given the move's product with the Hessian.</summary>
    public bool TryMove(ReadOnlySpan<double> move, ReadOnlySpan<double> product)
    {
        double ofLoss = Vectors.Dot(Gradient, move) + Vectors.Dot(product, move) / 2;
        if (!(ofLoss + Penalty.Change(X, move, 1) < 0))
            return false;

        Advance(move);
        Vectors.AddScaled(1, product, Gradient);
        return true;
    }

    public double Residual() => Penalty.Residual(X, Gradient);

    public bool Meets(Accuracy goal) => Residual() <= goal.Residual || MeetsGap(goal);

    public bool MeetsGap(Accuracy goal) => goal.Gap > 0 && Penalty.EstimateGap(X, Gradient, goal.Objective) <= goal.Gap;

    /// <summary>The powers of ten by which the residual has yet to fall.</summary>
    public double DigitsTo(Accuracy goal)
    {
        double excess = Residual() / goal.Residual;
        if (goal.Gap > 0)
            excess = Math.Min(excess, Penalty.EstimateGap(X, Gradient, goal.Objective) / goal.Gap);
        return double.MaxNumber(0, Math.Log10(excess));
    }

    /// <summary>Takes the given coordinates of the objective's point, under a multiple of its penalty.</summary>
    public void Load(Objective objective, ReadOnlySpan<int> indices, double multiple)
    {
        Vectors.Resize(ref x, indices.Length);
        Vectors.Resize(ref gradient, indices.Length);
        Vectors.Gather(indices, objective.X, x);
        Vectors.Gather(indices, objective.Gradient, gradient);
        Penalty.Take(objective.Penalty, indices, multiple);
    }

    /// <summary>Becomes a stretch of another, whose point and gradient it then shares.</summary>
    public void Share(Subproblem whole, Range places)
    {
        x = whole.x[places];
        gradient = whole.gradient[places];
        Penalty.Take(whole.Penalty, Identity.Order(whole.Count)[places], multiple: 1);
    }
}
