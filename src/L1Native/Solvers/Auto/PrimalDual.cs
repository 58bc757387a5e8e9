namespace L1Native;

/// <summary>
/// The engine that needs only products: two an iteration. It restarts <see cref="HalpernIteration"/> and rebalances its steps, and
/// proposes its point once the model's own error outweighs what is left to solve. Its iterate lives on between proposals.
/// </summary>
internal sealed class PrimalDual : IEngine
{
    /// <summary>The iterations after which any gain is proposed, so that callbacks and the best point keep up.</summary>
    private const int LongestStep = 1000;

    private readonly SolveState state;
    private readonly CompositePart part;
    private readonly RowModel model;
    private readonly HalpernIteration iteration;
    private readonly double allowance;
    private long done;

    /// <summary>Makes an engine that is spent after <paramref name="allowance"/> iterations.</summary>
    public PrimalDual(SolveState state, CompositePart part, double allowance)
    {
        (this.state, this.part, this.allowance, model) = (state, part, allowance, new RowModel(part));
        part.StopScreening();
        iteration = new HalpernIteration(part, state.L1, model.Weights);
        Norm = OperatorNorm.Bound(part, state.Random);
    }

    public StepKind Kind => StepKind.PrimalDual;

    public bool IsSpent => done >= allowance;

    public double Norm { get; private set; }

    /// <summary>Tau, which balances the primal and dual steps.</summary>
    public double PrimalStep { get; private set; }

    public ReadOnlySpan<double> Dual => iteration.Y;

    public Proposal? Propose(double residual)
    {
        model.Update();
        iteration.CentreModel();
        if (done == 0)
            Start();
        double best = double.PositiveInfinity;
        for (long patience = 0, due = done + LongestStep; ; )
        {
            RunUntilRestart();
            (double left, double error, double gain) = Judge();
            if (left < 0.9 * best)
                (best, patience) = (left, 3 * done + 2000);
            bool solved = done >= due || left <= Math.Max(0.9 * state.Tolerance, Math.Max(error, 0.01 * residual));
            if (
                (solved && gain > 0)
                || left <= 1e-3 * state.Tolerance
                || done > patience
                || IsSpent
                || state.Deadline.Reason is not null
            )
                break;
        }

        Vectors.Subtract(iteration.X, state.X, state.Direction);
        part.Aim();
        return model.Backtrack(state);
    }

    /// <summary>A first tau: a tenth of the point's size over the penalty's, but no less than a gradient step.</summary>
    private void Start()
    {
        iteration.MoveToCentre();
        double l1 = Vectors.Sum(state.L1),
            weight = part.Ranks.Sum(Vectors.Sum(model.Weights)) / part.TotalRows;
        double shrinking = l1 > 0 ? 0.1 * Penalty.Value(state.L1, state.X) / Vectors.SquaredNorm(state.L1) : 0;
        PrimalStep = Math.Max(shrinking, weight > 0 ? 1 / weight : 1) / (Norm * Norm);
    }

    private void RunUntilRestart()
    {
        iteration.Restart(PrimalStep, Norm);
        iteration.Step();
        double first = double.NaN,
            last = double.PositiveInfinity;
        for (int k = 1; !state.Deadline.HasPassed(); k++)
        {
            double move = iteration.Step();
            done++;
            if (k == 1)
                first = move;
            if (!(move <= 10 * first))
            {
                // The iteration cannot expand unless the norm is too small.
                Norm *= 1.5;
                iteration.MoveToCentre();
                return;
            }

            if (k % 4 != 0)
                continue;
            if (move <= 0.2 * first || (last < move && move <= 0.8 * first) || k >= 0.2 * done + 16)
                break;
            last = move;
        }

        (double primal, double dual) = iteration.Travel();
        if (primal > 0 && dual > 0)
            PrimalStep = Math.Sqrt(PrimalStep * primal / (dual * Norm));
    }

    /// <summary>At the iterate: the model's residual, roughly how far the true gradient is from the model's, and the model's gain.</summary>
    private (double Residual, double Error, double Gain) Judge()
    {
        int m = part.Rows.Count;
        using Scratch image = new(m),
            modelSlopes = new(m),
            slopes = new(m),
            z = new(m),
            gradient = new(state.X.Length);
        Vectors.Subtract(iteration.U, iteration.Centre, image.Span);
        part.Slopes.CopyTo(modelSlopes.Span);
        Vectors.AddProduct(1, model.Weights, image.Span, modelSlopes.Span);
        part.ApplyAdjoint(modelSlopes.Span, gradient.Span);
        Vectors.AddProduct(1, part.Ridge, iteration.X, gradient.Span);
        Vectors.Combine(1, part.Z, 1, image.Span, z.Span);
        part.Rows.Differentiate(z.Span, slopes.Span, z.Span);
        double error =
            0.2 * Norm * Math.Sqrt(part.Ranks.Sum(Vectors.Subtract(slopes.Span, modelSlopes.Span, slopes.Span)));
        Vectors.Subtract(iteration.X, state.X, state.Direction);
        double curvature =
            part.Ranks.Sum(Vectors.Dot(model.Weights, image.Span, image.Span))
            + Vectors.Dot(part.Ridge, state.Direction, state.Direction);
        return (
            Penalty.Residual(state.L1, iteration.X, gradient.Span),
            double.IsNaN(error) ? double.PositiveInfinity : error,
            state.LinearGain() - curvature / 2
        );
    }
}
