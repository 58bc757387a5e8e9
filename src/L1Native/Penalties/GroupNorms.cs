using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The group and sparse-group lasso. A group whose members all have the weight w costs w ((1 - ratio) |x|_1 + ratio
/// sqrt(size) |x|_2). It has a kink where the whole group is 0, and with a ratio under 1 also where any member is.
/// </summary>
internal sealed class GroupNorms(Penalty owner, Grouping groups, double ratio) : NonsmoothPiece(owner), IGroups
{
    public override bool IsCurved => true;

    public int Count => groups.Count;

    public ReadOnlySpan<int> Members(int group) => groups.Members(group);

    public int Label(int group) => groups.Label(group);

    public double Violation(int group, ReadOnlySpan<double> x, ReadOnlySpan<double> gradient)
    {
        GroupTerm term = TermOf(group);
        return term.IsFree || term.Dot(x, x) > 0 ? double.PositiveInfinity : term.Excess(gradient) - term.NormWeight;
    }

    public void Minimise(
        int group,
        ReadOnlySpan<double> linearTerms,
        ReadOnlySpan<double> curvatures,
        Span<double> result
    ) => TermOf(group).Minimise(linearTerms, curvatures, result);

    public override NonsmoothPiece Take(Penalty part, ReadOnlySpan<int> indices) =>
        new GroupNorms(part, groups.Take(indices), ratio);

    [MethodImpl(Simd.Hot)]
    public override double Value(ReadOnlySpan<double> x)
    {
        double sum = (1 - ratio) * Vectors.AbsDot(x, Weights);
        foreach (GroupTerm term in this)
            sum += term.NormWeight * term.Norm(x);

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public override double Change(ReadOnlySpan<double> x, ReadOnlySpan<double> d, double step)
    {
        double sum = 0;
        foreach (GroupTerm term in this)
        {
            double squareChange = 0;
            double newSquare = 0;
            foreach (int k in term.Members)
            {
                double move = step * d[k];
                squareChange += move * (2 * x[k] + move);
                newSquare += (x[k] + move) * (x[k] + move);
                sum += term.EntryWeight * Growth(x[k], move);
            }

            if (squareChange != 0)
                sum += term.NormWeight * squareChange / (Math.Sqrt(newSquare) + term.Norm(x));
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public override void Subgradients(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> result)
    {
        foreach (GroupTerm term in this)
        {
            double norm = term.Norm(x);
            double outward = norm > 0 ? term.NormWeight / norm : 0;
            double share = norm > 0 || term.IsFree ? 1 : Math.Max(0, 1 - term.NormWeight / term.Excess(gradient));
            foreach (int k in term.Members)
            {
                result[k] =
                    x[k] == 0
                        ? share * SimdMath.SoftThreshold(gradient[k], term.EntryWeight)
                        : gradient[k] + Math.CopySign(term.EntryWeight, x[k]) + outward * x[k];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override double ProximalStep(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double t, Span<double> d)
    {
        using var linearTerms = new Scratch(x.Length);
        Vectors.Combine(t, x, -1, gradient, linearTerms.Span);
        foreach (GroupTerm term in this)
        {
            double excess = term.Excess(linearTerms.Span);
            foreach (int k in term.Members)
            {
                double linear = SimdMath.SoftThreshold(linearTerms.Span[k], term.EntryWeight);
                bool vanishes = linear == 0 || excess <= term.NormWeight;

                // Subtracting x from the new point would lose a short step's digits.
                double slope =
                    gradient[k] + Math.CopySign(term.EntryWeight, linear) + term.NormWeight * linear / excess;
                d[k] = vanishes ? -x[k] : -slope / t;
            }
        }

        return t * Vectors.Norm(d[..x.Length]);
    }

    [MethodImpl(Simd.Hot)]
    public override void BreakpointDistances(ReadOnlySpan<double> x, Span<double> result)
    {
        foreach (GroupTerm term in this)
        {
            double ofGroup = term.IsFree ? double.PositiveInfinity : term.Norm(x);
            foreach (int k in term.Members)
                result[k] = term.EntryWeight > 0 ? x[k] : ofGroup;
        }
    }

    [MethodImpl(Simd.Hot)]
    public override double LargestKktRatio(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient)
    {
        double largestRatio = 0;
        foreach (GroupTerm term in this)
        {
            // The bound spares most groups the search.
            if (!term.IsFree && term.Norm(gradient) > largestRatio * term.NormWeight)
                largestRatio = Math.Max(largestRatio, term.KktRatio(gradient));
        }

        return largestRatio;
    }

    public override double LargestKktRatio(in DualProducts dual) => LargestKktRatio(dual.X, dual.Sizes);

    /// <summary>Members share their group's KKT ratio, which is as large as can be once the group has left 0.</summary>
    [MethodImpl(Simd.Hot)]
    public override void KktRatios(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<int> indices,
        Span<double> result
    )
    {
        using var all = new Scratch(x.Length);
        foreach (GroupTerm term in this)
        {
            double kktRatio = term.IsFree || term.Dot(x, x) > 0 ? double.MaxValue : term.KktRatio(gradient);
            foreach (int k in term.Members)
                all.Span[k] = kktRatio;
        }

        Vectors.Gather(indices, all.Span, result);
    }

    /// <summary>
    /// The norms grow in proportion to the point, so the supremum equals the ridge term where it is reached.
    /// </summary>
    public override double Conjugate(in DualProducts dual, double scale)
    {
        if (!Owner.Smooth.IsPresent)
            return scale * LargestKktRatio(dual) <= 1 ? 0 : double.PositiveInfinity;

        double sum = 0;
        foreach (GroupTerm term in this)
            sum += RidgeAtBest(term, dual.Sizes, scale);

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public override double Slack(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double scale)
    {
        double sum = Value(x);
        foreach (GroupTerm term in this)
            sum += term.IsFree ? 0 : scale * term.Dot(gradient, x);

        return sum;
    }

    /// <summary>A group stops at 0 if the move would turn it by a right angle or more.</summary>
    [MethodImpl(Simd.Hot)]
    public override void StopAtKinks(ReadOnlySpan<double> x, Span<double> move)
    {
        foreach (GroupTerm term in this)
        {
            bool vanishes = !term.IsFree && term.Dot(x, x) + term.Dot(x, move) <= 0;
            foreach (int k in term.Members)
            {
                if (vanishes || (term.EntryWeight > 0 && x[k] * (x[k] + move[k]) <= 0))
                    move[k] = -x[k];
            }
        }
    }

    /// <summary>A norm curves only across its own direction.</summary>
    [MethodImpl(Simd.Hot)]
    public override void AddHessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> result)
    {
        foreach (GroupTerm term in this)
        {
            double square = term.Dot(x, x);
            if (square == 0)
                continue;

            double curvature = term.NormWeight / Math.Sqrt(square);
            double along = term.Dot(x, vector) / square;
            foreach (int k in term.Members)
                result[k] += curvature * (vector[k] - along * x[k]);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void AddHessian(ReadOnlySpan<double> x, Span<double> matrix)
    {
        foreach (GroupTerm term in this)
        {
            double square = term.Dot(x, x);
            if (square == 0)
                continue;

            double curvature = term.NormWeight / Math.Sqrt(square);
            foreach (int i in term.Members)
            {
                foreach (int j in term.Members)
                    matrix[i * x.Length + j] += curvature * ((i == j ? 1 : 0) - x[i] * x[j] / square);
            }
        }
    }

    public Enumerator GetEnumerator() => new(this);

    [MethodImpl(Simd.Inline)]
    private GroupTerm TermOf(int group)
    {
        double weight = Weights[groups.Leader(group)];
        return new(groups.Members(group), (1 - ratio) * weight, ratio * groups.RootSize(group) * weight);
    }

    private double RidgeAtBest(GroupTerm term, ReadOnlySpan<double> sizes, double scale)
    {
        using var linearTerms = new Scratch(term.Members.Length);
        using var curvatures = new Scratch(term.Members.Length);
        using var best = new Scratch(term.Members.Length);
        Vectors.Gather(term.Members, sizes, linearTerms.Span);
        if (Vectors.MaxAbs(linearTerms.Span) == 0)
            return 0;

        Vectors.Scale(scale, linearTerms.Span, linearTerms.Span);
        Vectors.Gather(term.Members, Owner.Smooth.Curvatures, curvatures.Span);
        term.Minimise(linearTerms.Span, curvatures.Span, best.Span);
        return Vectors.Dot(curvatures.Span, best.Span, best.Span) / 2;
    }

    /// <summary>Goes through the groups' terms.</summary>
    internal struct Enumerator(GroupNorms norms)
    {
        private int group = -1;

        public readonly GroupTerm Current => norms.TermOf(group);

        public bool MoveNext() => ++group < norms.Count;
    }
}
