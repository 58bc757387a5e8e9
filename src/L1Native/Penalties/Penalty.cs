using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The penalty: a weight for each coordinate, which is lambda times a penalty factor, a nonsmooth piece that those
/// weights multiply, and a smooth piece. The objective adds <see cref="Smooth"/> to f, so every gradient given here
/// includes it. Engines never ask which penalty they have: they use this class, its <see cref="Piece"/>, or in an
/// inner loop <see cref="Terms"/>.
/// </summary>
internal sealed class Penalty
{
    /// <summary>A weight that no gradient can overcome, and whose square is still finite.</summary>
    private const double Wall = 1e150;

    /// <summary>Just under 1, so that a quotient's rounding cannot carry a product past its limit.</summary>
    private const double RoundedDown = 1 - 1e-15;

    private double[] weights;

    /// <summary>The weight that all coordinates share, or NaN if they differ. Null until someone asks.</summary>
    private double? evenWeight;

    /// <summary>The piece again, if it changes the formulas for single coordinates.</summary>
    private Coordinatewise? shape;

    /// <summary>Makes an l1 norm whose weights are 0.</summary>
    public Penalty(int dimension)
    {
        weights = BufferPool.Zeros<double>(dimension);
        Dimension = dimension;
        Piece = new L1Norm(this);
    }

    public int Dimension { get; private set; }

    /// <summary>The piece of the penalty that has kinks.</summary>
    public NonsmoothPiece Piece { get; private set; }

    /// <summary>The piece of the penalty that has derivatives everywhere.</summary>
    public Ridge Smooth { get; } = new();

    /// <summary>The formulas for one coordinate at a time.</summary>
    public PenaltyTerms Terms => new(Weights, Smooth.Curvatures, shape);

    /// <summary>
    /// The coordinates that must move together. Null if the penalty is a sum over single coordinates.
    /// </summary>
    public IGroups? Groups => Piece as IGroups;

    /// <summary>Whether each coordinate has a convex penalty of its own, as <see cref="ProximalMap"/> needs.</summary>
    public bool HasProximalMap => !Piece.IsCurved;

    /// <summary>Where there are no groups, a coordinate stays at 0 while its gradient is under its weight.</summary>
    public ReadOnlySpan<double> Weights => weights.AsSpan(0, Dimension);

    /// <summary>The squared norm of the largest subgradient.</summary>
    public double SquaredSlope => Vectors.SquaredNorm(Weights);

    /// <summary>Adds bounds to the l1 norm, or bends it, or both.</summary>
    public void Reshape(Box? box, Concavity? concavity)
    {
        if (box is not null || concavity is not null)
            Adopt(new Coordinatewise(this, box, concavity));
    }

    /// <summary>Turns a share of the l1 norm into norms of groups. A group's members must have equal weights.</summary>
    public void Group(Grouping groups, double ratio) => Adopt(new GroupNorms(this, groups, ratio));

    /// <summary>Sets the weights to lambda times the factors, or with no factors to lambda.</summary>
    public void SetWeights(double lambda, ReadOnlySpan<double> factors)
    {
        evenWeight = null;
        if (factors.IsEmpty)
            weights.AsSpan().Fill(lambda);
        else
            Vectors.Scale(lambda, factors, weights);
    }

    /// <summary>Holds every coordinate with a positive factor at 0, and leaves the others free.</summary>
    [MethodImpl(Simd.Hot)]
    public void HoldAtZero(ReadOnlySpan<double> factors)
    {
        evenWeight = null;
        for (int j = 0; j < factors.Length; j++)
            weights[j] = factors[j] > 0 ? Wall : 0;
    }

    /// <summary>Becomes the given coordinates of another penalty, with its weights multiplied.</summary>
    public void Take(Penalty whole, ReadOnlySpan<int> indices, double multiple)
    {
        evenWeight = null;
        Dimension = indices.Length;
        if (weights.Length < Dimension)
            weights = new double[2 * Dimension];
        Vectors.Gather(indices, whole.Weights, weights);
        Vectors.Scale(multiple, Weights, weights);
        Smooth.Take(whole.Smooth, indices);
        Adopt(whole.Piece.Take(this, indices));
    }

    /// <inheritdoc cref="NonsmoothPiece.Value"/>
    public double Value(ReadOnlySpan<double> x) => Piece.Value(x);

    /// <inheritdoc cref="NonsmoothPiece.Change"/>
    public double Change(ReadOnlySpan<double> x, ReadOnlySpan<double> d, double step) => Piece.Change(x, d, step);

    /// <inheritdoc cref="NonsmoothPiece.Residual"/>
    public double Residual(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient) => Piece.Residual(x, gradient);

    /// <summary>The paper's g^eps(x), where eps is the tolerance.</summary>
    public WeakResidual WeakResidual(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double tolerance)
    {
        double threshold = Math.Sqrt(tolerance);
        return Piece.WeakResidual(x, gradient, threshold, slack: threshold * Math.Sqrt(threshold));
    }

    /// <summary>The largest entry of the minimum-norm subgradient.</summary>
    public double LargestResidual(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient)
    {
        using var entries = new Scratch(x.Length);
        Piece.Subgradients(x, gradient, entries.Span);
        return Vectors.MaxAbs(entries.Span);
    }

    /// <summary>The proximal map of both pieces, for an engine to use inside a vector loop of its own.</summary>
    public ProximalMap ProximalMap(double length)
    {
        evenWeight ??= Dimension > 0 && !Weights.ContainsAnyExcept(weights[0]) ? weights[0] : double.NaN;
        return new(Weights, Smooth.Curvatures, shape?.Box, length, evenWeight.Value);
    }

    /// <summary>Moves each entry to the nearest value at which the penalty is finite.</summary>
    public void Confine(Span<double> x)
    {
        if (shape?.Box is not Box box)
            return;

        for (int j = 0; j < x.Length; j++)
            x[j] = box.Clamp(j, x[j]);
    }

    /// <summary>Mends the rounding of a step that has just been taken to x, so that bounds hold exactly.</summary>
    public void Settle(Span<double> x, ReadOnlySpan<double> direction, double step) =>
        shape?.Box?.Settle(x, direction, step);

    /// <summary>
    /// Lists the entries further than a margin from every kink, which includes the free ones. The objective is
    /// smooth in those. Returns their number.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public int ListSupport(ReadOnlySpan<double> x, double margin, Span<int> indices)
    {
        using var distances = new Scratch(x.Length);
        Piece.BreakpointDistances(x, distances.Span);
        int count = 0;
        for (int j = 0; j < x.Length; j++)
        {
            if (Math.Abs(distances.Span[j]) > margin)
                indices[count++] = j;
        }

        return count;
    }

    /// <summary>The number of entries that are neither 0 nor on a bound.</summary>
    public int CountSupport(ReadOnlySpan<double> x)
    {
        int count = Vectors.CountNonzeros(x);
        for (int j = 0; j < x.Length && shape?.Box is not null; j++)
            count -= x[j] != 0 && shape.IsAtBound(j, x[j]) ? 1 : 0;

        return count;
    }

    /// <summary>
    /// Lists the coordinates on which the penalty has no slope at x, and no bound that is being pressed. A negligible
    /// slope or curvature counts as none.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void ListUnresisted(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        List<int> indices,
        double negligible = 0
    )
    {
        indices.Clear();
        PenaltyTerms terms = Terms;
        ReadOnlySpan<double> weights = Weights;
        Interruption.CountEntries(Dimension);

        // Under the l1 norm a slope is its weight, which rules out nearly all at a glance.
        double mostWeight = Piece is L1Norm ? negligible : double.PositiveInfinity;
        for (int j = 0; j < weights.Length; j++)
        {
            if (
                weights[j] <= mostWeight
                && Math.Abs(terms.Slope(j, x[j])) <= negligible
                && terms.SmoothCurvature(j) <= negligible
                && terms.Violation(j, x[j], gradient[j]) >= -negligible
            )
                indices.Add(j);
        }
    }

    /// <summary>Adds the product of a vector with the Hessian of both pieces at x.</summary>
    public void AddHessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> result)
    {
        Smooth.AddHessianVector(vector, result);
        Piece.AddHessianVector(x, vector, result);
    }

    /// <summary>The largest scale, up to 1, at which a dual point passes no threshold.</summary>
    public double FeasibleScale(in DualProducts dual) => ScaleUnder(Piece.LargestKktRatio(dual));

    /// <summary>
    /// About what the duality gap is at a point, from its gradient and the objective's size alone. It leaves out the
    /// unpenalised coordinates.
    /// </summary>
    public double EstimateGap(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double objective)
    {
        double largestRatio = Piece.LargestKktRatio(x, gradient);
        double scale = ScaleUnder(largestRatio);
        double byScaling = Piece.Slack(x, gradient, scale) + (1 - scale) * (1 - scale) * objective;
        if (!Smooth.IsPresent)
            return byScaling;

        // Curvature bounds the gap by the squared residual, which falls far sooner.
        using var residuals = new Scratch(x.Length);
        Piece.Subgradients(x, gradient, residuals.Span);
        double byCurvature = Smooth.GapOf(residuals.Span);
        return largestRatio > 0 ? Math.Min(byScaling, byCurvature) : byCurvature;
    }

    private static double ScaleUnder(double largestRatio) => largestRatio <= 1 ? 1 : RoundedDown / largestRatio;

    private void Adopt(NonsmoothPiece piece)
    {
        Piece = piece;
        shape = piece as Coordinatewise;
    }
}
