namespace L1Native;

/// <summary>Solves the working set's model in whichever form is cheaper, and decides when a Gram matrix has gone stale.</summary>
internal sealed class ModelSolver(SolveState state, CompositePart part, WorkingColumns columns)
{
    private const int MaxSweeps = 2000;

    private GramSolver? gram;
    private ResidualSolver? descent;
    private bool descentProvedSlow, stale = true, reused;

    /// <summary>Whether either form can take a working set of the present size.</summary>
    public bool CanSolve => FitsGram || CanDescend;

    private bool FitsGram => columns.Count <= ColumnSubset.GramLimit;

    /// <summary>Across ranks, descent on the rows would need a message for each coordinate.</summary>
    private bool CanDescend => !part.Ranks.AreMany && columns.Selection.ByColumn;

    /// <summary>A sparse entry costs about as much as ten of a Gram matrix, and a sweep reads each twice.</summary>
    public bool UsesGram => FitsGram && (!CanDescend || !columns.IsSparse || descentProvedSlow || (double)columns.Count * columns.Count <= 4 * columns.Entries);

    /// <summary>
    /// How far the weights may drift before the matrix is rebuilt. A step on a stale matrix cuts the residual by about that share,
    /// so the dearer the matrix is beside a step, the further they may.
    /// </summary>
    private double StalenessLimit
    {
        get
        {
            double count = columns.Count, entries = Math.Max(1, columns.Entries);
            double build = entries * entries / part.TotalRows / 8 + entries + count * count * count / 50, step = 2 * entries + 40 * part.TotalRows + count * count;
            return Math.Min(0.3, 0.02 * build / step);
        }
    }

    public void Retain(ReadOnlySpan<int> positions) => gram?.Retain(positions);

    public void Solve(Subproblem model, ReadOnlySpan<double> slopes, double[] weights, double tolerance)
    {
        reused = false;
        if (!UsesGram)
        {
            // Descent gets a few times what the Gram form would cost, and hands over for good if that is not enough.
            double gramCost = Math.Pow(columns.Count, 3) / 24 + 30.0 * columns.Count * columns.Count, sweepCost = 10 * columns.Entries + 100.0 * columns.Count;
            int sweeps = FitsGram ? (int)Math.Clamp(3 * gramCost / sweepCost, 30, MaxSweeps) : MaxSweeps;
            descentProvedSlow |= !(descent ??= new(columns, weights.Length, part.Work)).Solve(model, slopes, weights, tolerance, sweeps, state.Deadline) && FitsGram;
            return;
        }

        gram ??= new(columns, weights.Length, part.Work);
        reused = !gram.IsEmpty && (part.Rows.Loss.IsQuadratic || (!stale && Drift(weights) <= StalenessLimit));
        if (!reused) gram.Reweigh(weights);
        stale = false;
        gram.Solve(model, tolerance, state.Deadline);
    }

    /// <summary>Learns from a step's image. Weights that have drifted little overall may still be wrong along the very direction that matters.</summary>
    public void Review(ReadOnlySpan<double> image, ReadOnlySpan<double> weights)
    {
        if (!reused || part.Rows.Loss.IsQuadratic) return;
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
