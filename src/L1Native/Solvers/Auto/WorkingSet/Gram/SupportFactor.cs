using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The Cholesky factor of a Gram matrix on a model's support, updated as entries come and go. A caller may mark
/// coordinates as held, which leaves them out. An empty list holds none.
/// </summary>
internal sealed class SupportFactor(GramMatrix gram, WorkCounter work)
{
    /// <summary>
    /// The diagonal's stretch, which lets dependent columns factor. A step then runs along their null space to a
    /// kink. It starts at the matrix's precision, and grows while rounding still defeats the factorisation.
    /// </summary>
    private const double JitterGrowth = 100;
    private const double JitterLimit = 1e-4;

    /// <summary>Lets an empty column factor.</summary>
    private const double TraceShift = 1e-300;

    /// <summary>At order n, each row of a new factor costs n^2 / this many multiply-adds of a sweep.</summary>
    private const double CostDivisor = 24;

    // Appending a row costs this many of those, and removing one, by rotations that cannot be blocked, costs more.
    private const int RowsPerAppending = 4;
    private const int RowsPerRemoval = 12;

    private readonly Penalty supportPenalty = new(0);
    private readonly CholeskyFactor factor = new();
    private int[] order = [];
    private bool[] isFactored = [];
    private double jitter = gram.Precision;

    public int Size => factor.Size;

    /// <summary>The position in the working set of each of the factor's rows.</summary>
    public ReadOnlySpan<int> Order => order.AsSpan(0, Size);

    public void Solve(Span<double> vector) => factor.Solve(vector);

    public void Forget()
    {
        factor.Clear();
        isFactored.AsSpan().Clear();
    }

    /// <summary>Follows the working set when only the given positions, which ascend, are kept.</summary>
    public void Retain(ReadOnlySpan<int> positions)
    {
        for (int row = Size - 1; row >= 0; row--)
        {
            order[row] = positions.BinarySearch(order[row]);
            if (order[row] < 0)
                RemoveRow(row);
        }

        isFactored.AsSpan().Clear();
        foreach (int k in Order)
            isFactored[k] = true;
    }

    /// <summary>
    /// The size of the model's support, and what <see cref="TryFollow"/> would cost in multiply-adds.
    /// </summary>
    public (int Size, double Cost) CostFor(Subproblem model, ReadOnlySpan<bool> isHeld)
    {
        (int size, int changes) = Compare(model, isHeld);
        double rows = model.Penalty.Piece.IsCurved ? size : Math.Min(size, changes);
        return (size, size > ColumnSubset.GramLimit ? double.PositiveInfinity : rows * size * size / CostDivisor);
    }

    /// <summary>Brings the factor up to the model's support, the cheaper way. Returns whether that succeeded.</summary>
    public bool TryFollow(Subproblem model, ReadOnlySpan<bool> isHeld)
    {
        (int size, int changes) = Compare(model, isHeld);
        if (changes > size)
            Forget();

        RemoveLeavers(model);
        ListJoiners(model, isHeld);
        if (size == Size)
            return true;
        if (Size == 0)
            work.Factorizations++;

        bool succeeded = model.Penalty.Piece.IsCurved ? TryFactorWithPenalty(model, size) : TryExtendTo(size);
        if (!succeeded)
            Forget();
        return succeeded;
    }

    /// <summary>
    /// The support's size, and the cost of updating the factor to it, in rows of a new factorisation.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private (int Size, int Changes) Compare(Subproblem model, ReadOnlySpan<bool> isHeld)
    {
        if (isFactored.Length < model.Count)
        {
            Array.Resize(ref order, 2 * model.Count);
            Array.Resize(ref isFactored, 2 * model.Count);
        }

        ReadOnlySpan<double> x = model.X;
        PenaltyTerms penalty = model.Penalty.Terms;
        int wanted = 0;
        int missing = 0;
        for (int k = 0; k < x.Length; k++)
        {
            int inSupport = penalty.IsAtKink(k, x[k]) | (!isHeld.IsEmpty && isHeld[k]) ? 0 : 1;
            wanted += inSupport;
            missing += isFactored[k] ? 0 : inSupport;
        }

        int surplus = Size + missing - wanted;
        return (wanted, RowsPerAppending * missing + RowsPerRemoval * surplus);
    }

    [MethodImpl(Simd.Hot)]
    private void RemoveLeavers(Subproblem model)
    {
        ReadOnlySpan<double> x = model.X;
        PenaltyTerms penalty = model.Penalty.Terms;
        for (int row = Size - 1; row >= 0; row--)
        {
            int k = order[row];
            if (!penalty.IsAtKink(k, x[k]))
                continue;

            isFactored[k] = false;
            RemoveRow(row);
        }
    }

    /// <summary>Appends the support's new entries to the order.</summary>
    [MethodImpl(Simd.Hot)]
    private void ListJoiners(Subproblem model, ReadOnlySpan<bool> isHeld)
    {
        ReadOnlySpan<double> x = model.X;
        PenaltyTerms penalty = model.Penalty.Terms;
        int size = Size;
        for (int k = 0; k < x.Length; k++)
        {
            if (isFactored[k] || penalty.IsAtKink(k, x[k]) || (!isHeld.IsEmpty && isHeld[k]))
                continue;

            isFactored[k] = true;
            order[size++] = k;
        }
    }

    [MethodImpl(Simd.Hot)]
    private bool TryExtendTo(int size)
    {
        using var added = new Scratch(size);
        while (jitter < JitterLimit)
        {
            for (int row = Size; row < size; row++)
                added.Span[row] = jitter * gram.Diagonal[order[row]] + TraceShift;
            if (factor.Extend(gram, order.AsSpan(0, size), added.Span))
                return true;

            jitter *= JitterGrowth;
        }

        jitter = gram.Precision;
        return false;
    }

    /// <summary>
    /// A curved penalty's Hessian joins the matrix. That fails near a saddle, which sweeps then leave.
    /// </summary>
    private bool TryFactorWithPenalty(Subproblem model, int size)
    {
        ReadOnlySpan<int> support = order.AsSpan(0, size);
        using var hessian = new Scratch(size * size);
        using var added = new Scratch(size);
        for (int row = 0; row < size; row++)
        {
            Vectors.Gather(support, gram.Row(support[row]), hessian.Span.Slice(row * size, size));
            added.Span[row] = gram.Precision * hessian.Span[row * (size + 1)];
        }

        using var point = new Scratch(size);
        Vectors.Gather(support, model.X, point.Span);
        supportPenalty.Take(model.Penalty, support, multiple: 1);
        supportPenalty.Piece.AddHessian(point.Span, hessian.Span);
        factor.Clear();
        return factor.Extend(hessian.Span, size, Identity.Order(size), added.Span);
    }

    private void RemoveRow(int row)
    {
        order.AsSpan(row + 1, Size - row - 1).CopyTo(order.AsSpan(row));
        factor.Remove(row);
    }
}
