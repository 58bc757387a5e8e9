namespace L1Native;

/// <summary>How a descent ended.</summary>
/// <param name="Sweeps">The sweeps that it took.</param>
/// <param name="IsSolved">Whether it met its goal.</param>
/// <param name="Digits">The powers of ten by which the residual fell, from the first sweep to the last.</param>
internal readonly record struct DescentResult(int Sweeps, bool IsSolved, double Digits);

/// <summary>
/// Lowers a quadratic model with the Hessian B'MB by sweeps, each followed by a step in the <see cref="Subspace"/> of
/// the last few. Its point is an anchor, whose gradient is known, plus a move d whose images are kept in single
/// precision. The gradient is then the anchor's plus B'(M B d), and its rounding is in proportion to the move.
/// </summary>
internal abstract class Descent
{
    /// <summary>
    /// A model that needs more sweeps than this is better left for a new one, on a set that is chosen anew.
    /// </summary>
    private const int MaxSweeps = 60;

    private readonly SolveState state;
    private ArraySegment<double> anchor = Array.Empty<double>();
    private ArraySegment<double> anchorGradient = Array.Empty<double>();

    protected Descent(SolveState state, RowSpace space, int rows, bool isDiagonal)
    {
        this.state = state;
        Travel = new Direction(rows, isDiagonal);
        Subspace = new Subspace(this, space, () => new Direction(rows, isDiagonal));
    }

    public Subproblem Model { get; private set; } = null!;

    public ReadOnlySpan<double> Anchor => anchor;

    public ReadOnlySpan<double> AnchorGradient => anchorGradient;

    /// <summary>The images of the move from the anchor.</summary>
    public Direction Travel { get; }

    public double Unit => Travel.Unit;

    protected Subspace Subspace { get; }

    protected SolveState State => state;

    /// <summary>Writes the gradient at the model's point, less the term B'(M B d).</summary>
    public void WriteBaseGradient(Span<double> result)
    {
        AnchorGradient.CopyTo(result);
        if (!Model.Penalty.Smooth.IsPresent)
            return;

        using var move = new Scratch(Model.Count);
        Vectors.Subtract(Model.X, Anchor, move.Span);
        Model.Penalty.Smooth.AddHessianVector(move.Span, result);
    }

    /// <summary>
    /// Adds B times a change to a direction's image. It costs little if few of the entries are not 0.
    /// </summary>
    public abstract void AddToImage(ReadOnlySpan<double> change, Direction direction);

    /// <summary>Sets a direction's image from X times its move, which it may overwrite.</summary>
    public abstract void SetImage(Span<double> deltaEta, Direction direction);

    /// <summary>Sets a direction's slopes from its image.</summary>
    public abstract void SetSlopes(Direction direction);

    /// <summary>
    /// Moves the point and <see cref="Travel"/>, and writes that move's images. It leaves in the model the gradients
    /// that it met, and returns their residual.
    /// </summary>
    protected abstract double Sweep(Direction direction);

    /// <summary>Anchors at the model's point, where the gradient is the given one.</summary>
    protected void AnchorAt(Subproblem model, ReadOnlySpan<double> gradient, double unit)
    {
        Model = model;
        Vectors.Resize(ref anchor, model.Count);
        Vectors.Resize(ref anchorGradient, model.Count);
        model.X.CopyTo(anchor);
        gradient.CopyTo(anchorGradient);
        Travel.Reset(columns: 0, double.IsNormal(unit) ? unit : 1);
        Travel.Clear();
    }

    /// <summary>Sweeps until the model meets the goal. A history gives the first step.</summary>
    protected DescentResult Descend(Accuracy goal, SweepBudget budget, PathHistory? history)
    {
        if (history is not null)
        {
            history.Seed(Subspace, this);
            Subspace.Step(extendsNewest: false);
        }

        double first = double.NaN;
        for (int sweeps = 1; ; sweeps++)
        {
            Direction direction = Subspace.Open();
            Model.X.CopyTo(direction.Move);
            double residual = Sweep(direction);
            Vectors.Subtract(Model.X, direction.Move, direction.Move);
            first = sweeps == 1 ? residual : first;
            bool isSolved = residual <= goal.Residual || Model.MeetsGap(goal);
            var result = new DescentResult(sweeps, isSolved, Digits: double.MaxNumber(0, Math.Log10(first / residual)));
            if (isSolved)
                return result;

            Subspace.Step(extendsNewest: true);
            if (sweeps == MaxSweeps || budget.IsExceededBy(result) || state.Deadline.HasPassed())
                return result;
        }
    }
}
