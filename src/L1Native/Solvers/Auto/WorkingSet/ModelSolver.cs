namespace L1Native;

/// <summary>
/// Solves the working set's model in whichever form is cheaper, and decides when a Gram matrix has gone stale.
/// Costs are in multiply-adds of a dense product. Those of a Gram matrix run about ten times as fast, and sparse ones a third as fast.
/// </summary>
internal sealed class ModelSolver(SolveState state, CompositePart part, WorkingColumns columns)
{
    private const int MaxSweeps = 2000;

    /// <summary>Descent is not worth starting unless the Gram form would cost this many of its sweeps.</summary>
    private const int FewestSweeps = 12;

    private GramSolver? gram;
    private ResidualSolver? descent;
    private bool descentProvedSlow,
        stale = true,
        reused;

    /// <summary>Whether either form can take a working set of the present size.</summary>
    public bool CanSolve => FitsGram || CanDescend;

    /// <summary>Whether the last model was solved in Gram form.</summary>
    public bool HasGram { get; private set; }

    private bool PrefersGram => FitsGram && (!CanDescend || descentProvedSlow || GramCost <= FewestSweeps * SweepCost);

    private bool FitsGram => columns.Count <= ColumnSubset.GramLimit;

    /// <summary>Across ranks, descent on the rows would need a message for each coordinate.</summary>
    private bool CanDescend => !part.Ranks.AreMany && columns.Selection.ByColumn;

    private double SweepCost => columns.Entries * (columns.IsSparse ? 5 : 1.5) + 60.0 * columns.Count;

    /// <summary>The pairs of entries in each row, the passes that gather them, and a factorisation.</summary>
    private double BuildCost
    {
        get
        {
            double pairs = columns.Entries * columns.Entries / part.TotalRows / 2;
            return (columns.IsSparse ? 4 * (pairs + SweepCost) : pairs / 10 + SweepCost)
                + Math.Pow(columns.Count, 3) / 100;
        }
    }

    /// <summary>The entries that are still missing, and the sweeps over the matrix.</summary>
    private double GramCost
    {
        get
        {
            double order = columns.Count,
                known = HasGram ? gram!.Known / Math.Max(1, order) : 0;
            return BuildCost * (1 - known * known) + (columns.IsSparse ? 20 : 5) * order * order;
        }
    }

    /// <summary>
    /// How far the weights may drift before the matrix is rebuilt. A step on a stale matrix cuts the residual by about that share,
    /// so the dearer the matrix is beside a step, the further they may.
    /// </summary>
    private double StalenessLimit =>
        Math.Min(0.3, 0.05 * BuildCost / (SweepCost + 30 * part.TotalRows + (double)columns.Count * columns.Count));

    public void Retain(ReadOnlySpan<int> positions) => gram?.Retain(positions);

    public void Solve(Subproblem model, ReadOnlySpan<double> slopes, double[] weights, double tolerance)
    {
        (reused, HasGram) = (false, PrefersGram);
        if (!HasGram)
        {
            // Descent gets about what the Gram form would cost, and hands over for good if that is not enough.
            int sweeps = FitsGram
                ? (int)Math.Min(GramCost / SweepCost * (columns.IsSparse ? 2 : 0.3) + 8, MaxSweeps)
                : MaxSweeps;
            descentProvedSlow |=
                !(descent ??= new(columns, weights.Length, part.Work)).Solve(
                    model,
                    slopes,
                    weights,
                    tolerance,
                    sweeps,
                    state.Deadline
                ) && FitsGram;
            return;
        }

        gram ??= new(columns, weights.Length, part.Work);
        reused = gram.Known > 0 && (part.Rows.Loss.IsQuadratic || (!stale && Drift(weights) <= StalenessLimit));
        if (!reused)
            gram.Reweigh(weights);
        stale = false;
        gram.Solve(model, tolerance / 10, state.Deadline);

        // Accuracy is cheap in this form. Where this may be the last model, it settles nearly dependent columns, whose residuals understate their errors.
        if (model.Residual() <= 2 * state.Tolerance)
            gram.Solve(model, state.Tolerance / 1000, state.Deadline);
    }

    /// <summary>Learns from a step's image. Weights that have drifted little overall may still be wrong along the very direction that matters.</summary>
    public void Review(ReadOnlySpan<double> image, ReadOnlySpan<double> weights)
    {
        if (!reused || part.Rows.Loss.IsQuadratic)
            return;
        Span<double> curvatures = [Vectors.Dot(image, image, weights), Vectors.Dot(image, image, gram!.Weights)];
        part.Ranks.Sum(curvatures);
        stale = !(Math.Abs(curvatures[0] - curvatures[1]) <= StalenessLimit * curvatures[1]);
    }

    private double Drift(ReadOnlySpan<double> weights)
    {
        using var change = new Scratch(weights.Length);
        Span<double> squares = [Vectors.Subtract(weights, gram!.Weights, change.Span), Vectors.SquaredNorm(weights)];
        part.Ranks.Sum(squares);
        return Math.Sqrt(squares[0] / squares[1]);
    }
}
