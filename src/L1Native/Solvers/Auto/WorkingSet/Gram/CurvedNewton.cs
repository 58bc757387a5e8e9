namespace L1Native;

/// <summary>
/// Newton steps on the support of a Gram-form model whose penalty curves. That curvature changes with the point, so
/// each call makes a new factor, and uses it for as long as its steps converge quickly.
/// </summary>
internal sealed class CurvedNewton(GramMatrix gram, WorkCounter work) : ISupportNewton
{
    /// <summary>The stretch of the diagonal, which lets dependent columns factor.</summary>
    private const double Jitter = 1e-12;

    /// <summary>A call reads the matrix about this many times, to copy it and to take its steps.</summary>
    private const double PassesPerCall = 6;

    /// <summary>A step that leaves more than this share of the residual shows that the factor is stale.</summary>
    private const double SlowContraction = 0.5;

    /// <summary>A residual under this share of the gradient is the rounding of their difference.</summary>
    private const double RoundingShare = 1e-14;

    /// <summary>The support counts as minimised once this share of its residual is left.</summary>
    private const double SolvedShare = 1e-8;

    private readonly CholeskyFactor factor = new();
    private readonly Penalty supportPenalty = new(0);
    private int[] support = [];

    public double Cost(Subproblem model)
    {
        int size = model.Penalty.CountSupport(model.X);
        return new FactorCosts(size, Missing: size, Surplus: 0).Fresh + PassesPerCall * size * model.Count;
    }

    public bool Minimise(Subproblem model)
    {
        ListSupport(model);
        using var slopes = new Scratch(support.Length);
        double residual = MeasureSlopes(model, slopes.Span);
        double rounding = RoundingShare * Vectors.Norm(model.Gradient);
        if (residual <= rounding)
            return true;
        if (!TryFactor(model))
            return false;

        double goal = Math.Max(SolvedShare * residual, rounding);
        while (TryWholeStep(model, slopes.Span))
        {
            double before = residual;
            residual = MeasureSlopes(model, slopes.Span);
            if (residual <= goal)
                return true;
            if (!(residual <= SlowContraction * before))
                break;
        }

        return false;
    }

    private void ListSupport(Subproblem model)
    {
        using var room = Scratch.ForIndices(model.Count);
        support = room.Indices[..model.Penalty.ListSupport(model.X, margin: 0, room.Indices)].ToArray();
    }

    /// <summary>Writes the whole model's gradient on the support, and returns its norm.</summary>
    private double MeasureSlopes(Subproblem model, Span<double> slopes)
    {
        using var all = new Scratch(model.Count);
        model.Penalty.Piece.Subgradients(model.X, model.Gradient, all.Span);
        Vectors.Gather(support, all.Span, slopes);
        return Vectors.Norm(slopes);
    }

    /// <summary>Fails near a saddle, which sweeps then leave.</summary>
    private bool TryFactor(Subproblem model)
    {
        int size = support.Length;
        using var hessian = new Scratch(size * size);
        using var added = new Scratch(size);
        for (int row = 0; row < size; row++)
        {
            Vectors.Gather(support, gram.Entries[(support[row] * gram.Stride)..], hessian.Span.Slice(row * size, size));
            added.Span[row] = Jitter * hessian.Span[row * (size + 1)];
        }

        using var point = new Scratch(size);
        Vectors.Gather(support, model.X, point.Span);
        supportPenalty.Take(model.Penalty, support, multiple: 1);
        supportPenalty.Piece.AddHessian(point.Span, hessian.Span);

        work.Factorizations++;
        factor.Clear();
        return factor.Extend(hessian.Span, size, Identity.Order(size), added.Span);
    }

    /// <summary>Takes as much of the step as lowers the model. Returns whether that was all, and met no kink.</summary>
    private bool TryWholeStep(Subproblem model, Span<double> slopes)
    {
        const int MaxHalvings = 10;

        using var direction = new Scratch(model.Count);
        using var move = new Scratch(model.Count);
        factor.Solve(slopes);
        Vectors.Scatter(support, slopes, direction.Span);
        Vectors.Scale(-1, direction.Span, direction.Span);
        for (int halvings = 0; halvings < MaxHalvings; halvings++)
        {
            Vectors.Scale(Math.ScaleB(1, -halvings), direction.Span, move.Span);
            model.Penalty.Piece.StopAtKinks(model.X, move.Span);
            if (TryMove(model, move.Span))
                return move.Span.SequenceEqual(direction.Span);
        }

        return false;
    }

    private bool TryMove(Subproblem model, ReadOnlySpan<double> move)
    {
        using var onSupport = new Scratch(support.Length);
        using var product = new Scratch(model.Count);
        Vectors.Gather(support, move, onSupport.Span);
        RowSums.Combine(gram.Entries, gram.Stride, support, onSupport.Span, product.Span);
        Interruption.CountEntries((long)support.Length * model.Count);
        double ofLoss = Vectors.Dot(model.Gradient, move) + Vectors.Dot(product.Span, move) / 2;
        if (!(ofLoss + model.Penalty.Change(model.X, move, 1) < 0))
            return false;

        model.Advance(move);
        Vectors.AddScaled(1, product.Span, model.Gradient);
        return true;
    }
}
