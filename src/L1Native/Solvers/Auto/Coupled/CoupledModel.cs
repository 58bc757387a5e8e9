namespace L1Native;

/// <summary>
/// Minimises a coupled loss's quadratic model, with its true Hessian, and the penalty. A cycle lowers each block in
/// turn, and <see cref="Momentum"/> follows it.
/// </summary>
internal sealed class CoupledModel(SolveState state, CoupledLosses losses, Block[] blocks, Subproblem whole)
{
    /// <summary>A model that needs more cycles than this is better left for a new one.</summary>
    private const int MaxCycles = 60;

    /// <summary>What the move so far has done to the rows' slopes.</summary>
    private readonly double[] slopes = new double[losses.Count];

    public Momentum Momentum { get; } = new(blocks, losses);

    /// <summary>The move from the model's origin.</summary>
    public Stride Total { get; } = new(blocks, losses.Count);

    /// <summary>
    /// Moves the whole's point from the origin, where the gradient is the given one, until the model meets the goal.
    /// Returns false if the cycles ran out first. It spoils the whole's own gradient.
    /// </summary>
    public bool Minimise(RowPoint at, ReadOnlySpan<double> originGradient, Accuracy goal, bool predicts)
    {
        using var gradient = new Scratch(whole.Count);
        originGradient.CopyTo(gradient.Span);
        Total.Clear(whole.Count);
        slopes.AsSpan().Clear();
        bool hasStepped = predicts && TryAccelerate(at, gradient.Span, followsCycle: false);

        for (int cycles = 0; cycles < MaxCycles && !state.Deadline.HasPassed(); cycles++)
        {
            if (hasStepped)
                losses.MultiplyByHessian(at, Total.Image, slopes);

            Stride cycle = Momentum.Open();
            double residual = Cycle(at, gradient.Span, cycle);
            bool isSolved = residual <= goal.Residual || whole.MeetsGap(goal);
            Record(cycle, gradient.Span);
            Momentum.Close(at, slopes);
            hasStepped = TryAccelerate(at, gradient.Span, followsCycle: true);
            if (isSolved)
                return true;
        }

        return false;
    }

    /// <summary>Writes the move that it made, and returns the norm of the residuals that it met on its way.</summary>
    private double Cycle(RowPoint at, ReadOnlySpan<double> gradient, Stride cycle)
    {
        using var means = new Scratch(losses.Count / blocks.Length);
        means.Span.Clear();
        cycle.Resize(whole.Count);
        whole.X.CopyTo(cycle.Move);

        double residual = 0;
        foreach (Block block in blocks)
        {
            Span<double> rows = cycle.Image.AsSpan()[block.Rows];
            slopes.AsSpan(block.Rows).CopyTo(rows);
            losses.AddCoupling(at, block.Rows, means.Span, rows);
            residual = double.Hypot(residual, block.Lower(whole, gradient, rows));
            losses.AddToMeans(at, block.Rows, rows, means.Span);
        }

        Vectors.Subtract(whole.X, cycle.Move, cycle.Move);
        state.Objective.Work.HessianVectors++;
        return residual;
    }

    private bool TryAccelerate(RowPoint at, Span<double> gradient, bool followsCycle)
    {
        if (Momentum.Step(whole, at, gradient, slopes, followsCycle) is not Stride step)
            return false;

        whole.Advance(step.Move);
        Record(step, gradient);
        return true;
    }

    /// <summary>Accounts for a move that the whole's point has made.</summary>
    private void Record(Stride move, Span<double> gradient)
    {
        Total.Add(1, move);
        whole.Penalty.Smooth.AddHessianVector(move.Move, gradient);
    }
}
