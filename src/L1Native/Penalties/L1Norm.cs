namespace L1Native;

/// <summary>
/// The lasso's penalty: the sum of w |x|. It is the most used, so each of its formulas is a vector loop.
/// </summary>
internal sealed class L1Norm(Penalty owner) : NonsmoothPiece(owner)
{
    public override NonsmoothPiece Take(Penalty part, ReadOnlySpan<int> indices) => part.Piece as L1Norm ?? new(part);

    public override double Value(ReadOnlySpan<double> x) => Vectors.AbsDot(x, Weights);

    public override double Change(ReadOnlySpan<double> x, ReadOnlySpan<double> d, double step) =>
        ParallelLoop.Sum(new L1Loops.ChangeLoop(Weights, x, d, step), x.Length);

    public override void Subgradients(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> result) =>
        ParallelLoop.Sum(new L1Loops.SubgradientLoop(Weights, x, gradient, result), x.Length);

    public override double Residual(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient) =>
        Math.Sqrt(ParallelLoop.Sum(new L1Loops.ResidualLoop(Weights, x, gradient), x.Length));

    public override WeakResidual WeakResidual(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double threshold,
        double slack
    )
    {
        double small = ParallelLoop.Sum(new L1Loops.SmallEntryLoop(Weights, x, gradient, threshold, slack), x.Length);
        double large = ParallelLoop.Sum(new L1Loops.LargeEntryLoop(Weights, x, gradient, threshold), x.Length);
        return new(Math.Sqrt(small), Math.Sqrt(large));
    }

    public override double ProximalStep(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double t,
        Span<double> d
    ) => Math.Sqrt(ParallelLoop.Sum(new L1Loops.ProximalLoop(Weights, x, gradient, t, d), x.Length));

    public override double KeepInOrthant(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<double> subgradient,
        Span<double> move
    ) => ParallelLoop.Sum(new L1Loops.OrthantLoop(Weights, x, subgradient, move), x.Length);

    public override void BreakpointDistances(ReadOnlySpan<double> x, Span<double> result) =>
        ParallelLoop.Sum(new L1Loops.DistanceLoop(Weights, x, result), x.Length);

    public override double LargestKktRatio(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient) =>
        Simd.Max(new L1Loops.RatioLoop(Weights, gradient), gradient.Length);

    public override double LargestKktRatio(in DualProducts dual) => LargestKktRatio(dual.X, dual.Sizes);

    public override int ListCandidates(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double share,
        Span<int> indices
    )
    {
        using var flags = new Scratch(x.Length);
        ParallelLoop.Sum(new L1Loops.CandidateLoop(Weights, x, gradient, share, flags.Span), x.Length);
        return Vectors.ListNonzeros(flags.Span, indices);
    }

    public override double Conjugate(in DualProducts dual, double scale)
    {
        if (!Owner.Smooth.IsPresent)
            return scale * LargestKktRatio(dual) <= 1 ? 0 : double.PositiveInfinity;

        return ParallelLoop.Sum(
            new L1Loops.ConjugateLoop(Weights, Owner.Smooth.Curvatures, dual.Sizes, scale),
            dual.Sizes.Length
        );
    }

    public override double Slack(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double scale) =>
        ParallelLoop.Sum(new L1Loops.SlackLoop(Weights, x, gradient, scale), x.Length);
}
