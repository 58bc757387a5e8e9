using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The piece of a <see cref="Penalty"/> that has kinks: values at which it has no derivative. Each kind of penalty
/// gives its own formulas for whole vectors. Every gradient here includes that of the smooth piece.
/// </summary>
internal abstract class NonsmoothPiece(Penalty owner)
{
    public virtual bool IsConvex => true;

    /// <summary>Whether it has second derivatives between its kinks.</summary>
    public virtual bool IsCurved => false;

    protected Penalty Owner => owner;

    protected ReadOnlySpan<double> Weights => owner.Weights;

    /// <summary>The same piece on the given coordinates, for the penalty that holds just those.</summary>
    public abstract NonsmoothPiece Take(Penalty part, ReadOnlySpan<int> indices);

    public abstract double Value(ReadOnlySpan<double> x);

    /// <summary>Value(x + step d) - Value(x), with an error in proportion to the step.</summary>
    public abstract double Change(ReadOnlySpan<double> x, ReadOnlySpan<double> d, double step);

    /// <summary>Writes the minimum-norm subgradient.</summary>
    public abstract void Subgradients(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> result);

    /// <summary>
    /// Sets d to the proximal gradient step of length 1 / t. Returns the norm of the paper's G_t = -t d.
    /// </summary>
    public abstract double ProximalStep(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double t,
        Span<double> d
    );

    /// <summary>
    /// Writes how far each entry is from its nearest breakpoint, or kink: signed, and infinite if there is none.
    /// </summary>
    public abstract void BreakpointDistances(ReadOnlySpan<double> x, Span<double> result);

    /// <summary>The largest KKT ratio: a gradient over its threshold. Above 1, the point is not stationary.</summary>
    public abstract double LargestKktRatio(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient);

    /// <summary>The least multiple of the piece whose conjugate is finite near a dual point.</summary>
    public abstract double LargestKktRatio(in DualProducts dual);

    /// <summary>The convex conjugate of both pieces, at a multiple of a dual point.</summary>
    public abstract double Conjugate(in DualProducts dual, double scale);

    /// <summary>How far a multiple of the gradient is from balancing the piece, in units of the objective.</summary>
    public abstract double Slack(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double scale);

    /// <summary>The norm of the minimum-norm subgradient, the paper's g(x).</summary>
    public virtual double Residual(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient)
    {
        using var entries = new Scratch(x.Length);
        Subgradients(x, gradient, entries.Span);
        return Vectors.Norm(entries.Span);
    }

    /// <summary>
    /// The paper's g^eps(x). Entries within the threshold of a kink count as on it, and get some slack.
    /// </summary>
    public virtual WeakResidual WeakResidual(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double threshold,
        double slack
    )
    {
        using var distances = new Scratch(x.Length);
        using var settled = new Scratch(x.Length);
        BreakpointDistances(x, distances.Span);
        for (int j = 0; j < x.Length; j++)
            settled.Span[j] = Math.Abs(distances.Span[j]) > threshold ? x[j] : KinkNear(j, x[j]);

        using var asIs = new Scratch(x.Length);
        using var ifSettled = new Scratch(x.Length);
        Subgradients(x, gradient, asIs.Span);
        Subgradients(settled.Span, gradient, ifSettled.Span);
        double small = 0;
        double large = 0;
        for (int j = 0; j < x.Length; j++)
        {
            if (Math.Abs(distances.Span[j]) > threshold)
                large += Math.Pow(asIs.Span[j], 2);
            else
                small += Math.Pow(SimdMath.SoftThreshold(ifSettled.Span[j], slack), 2);
        }

        return new(Math.Sqrt(small), Math.Sqrt(large));
    }

    /// <summary>Writes the KKT ratio of each of the listed coordinates.</summary>
    [MethodImpl(Simd.Hot)]
    public virtual void KktRatios(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<int> indices,
        Span<double> result
    )
    {
        PenaltyTerms terms = owner.Terms;
        for (int k = 0; k < indices.Length; k++)
            result[k] = terms.KktRatio(indices[k], x[indices[k]], gradient[indices[k]]);
    }

    /// <summary>
    /// Lists the nonzeros, the free coordinates, and those whose gradient reaches the given share of its threshold.
    /// Returns their number.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public virtual int ListCandidates(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        double share,
        Span<int> indices
    )
    {
        using var kktRatios = new Scratch(x.Length);
        KktRatios(x, gradient, Identity.Order(x.Length), kktRatios.Span);
        int count = 0;
        for (int j = 0; j < x.Length; j++)
        {
            if (x[j] != 0 || kktRatios.Span[j] >= share)
                indices[count++] = j;
        }

        return count;
    }

    /// <summary>Cuts a move short in each entry that would cross or leave a kink.</summary>
    [MethodImpl(Simd.Hot)]
    public virtual void StopAtKinks(ReadOnlySpan<double> x, Span<double> move)
    {
        PenaltyTerms terms = owner.Terms;
        for (int k = 0; k < x.Length; k++)
            move[k] = terms.StopAtKink(k, x[k], move[k]);
    }

    /// <summary>
    /// Cuts a move short in each entry that would cross a kink, or would leave one other than down its subgradient.
    /// Returns the change in the objective that the gradient then predicts.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public virtual double KeepInOrthant(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<double> subgradient,
        Span<double> move
    )
    {
        using var leaving = new Scratch(x.Length);
        BreakpointDistances(x, leaving.Span);
        for (int k = 0; k < x.Length; k++)
            leaving.Span[k] = leaving.Span[k] == 0 && move[k] * subgradient[k] < 0 ? move[k] : 0;

        StopAtKinks(x, move);
        PenaltyTerms terms = owner.Terms;
        for (int k = 0; k < x.Length; k++)
        {
            if (leaving.Span[k] != 0)
                move[k] = terms.Confined(k, x[k] + leaving.Span[k]) - x[k];
        }

        return Vectors.Dot(gradient, move) + Change(x, move, step: 1);
    }

    /// <summary>Adds the product of a vector with the Hessian at x.</summary>
    public virtual void AddHessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> result) { }

    /// <summary>Adds the Hessian at x to a square matrix.</summary>
    public virtual void AddHessian(ReadOnlySpan<double> x, Span<double> matrix) { }

    protected virtual double KinkNear(int k, double x) => 0;

    /// <summary>|x + move| - |x|, with an error in proportion to the move.</summary>
    [MethodImpl(Simd.Inline)]
    protected static double Growth(double x, double move)
    {
        double outward = x < 0 ? -move : move;
        return double.MaxNative(outward, -outward - 2 * Math.Abs(x));
    }
}

/// <summary>The norm of the paper's g^eps(x), in its two parts.</summary>
/// <param name="Small">On the entries within the root of eps of a kink, the paper's I_0^eps.</param>
/// <param name="Large">On the rest.</param>
internal readonly record struct WeakResidual(double Small, double Large)
{
    public double Norm => Math.Sqrt(Small * Small + Large * Large);
}
