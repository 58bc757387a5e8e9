using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>The Cholesky factor of a Gram matrix on a model's support, updated as entries come and go.</summary>
internal sealed class SupportFactor(GramMatrix gram, WorkCounter work)
{
    /// <summary>
    /// The diagonal's stretch, which lets dependent columns factor. A step then runs along their null space to a
    /// kink. It grows while rounding still defeats the factorisation.
    /// </summary>
    private const double LeastJitter = 1e-12;
    private const double JitterGrowth = 100;
    private const double JitterLimit = 1e-4;

    /// <summary>Lets an empty column factor.</summary>
    private const double TraceShift = 1e-300;

    private readonly CholeskyFactor factor = new();
    private int[] order = [];
    private bool[] isFactored = [];
    private double jitter = LeastJitter;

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

    [MethodImpl(Simd.Hot)]
    public FactorCosts CostsFor(Subproblem model)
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
            int inSupport = penalty.IsAtKink(k, x[k]) ? 0 : 1;
            wanted += inSupport;
            missing += isFactored[k] ? 0 : inSupport;
        }

        return new(wanted, missing, Surplus: Size + missing - wanted);
    }

    /// <summary>Brings the factor up to the model's support, the cheaper way. Returns whether that succeeded.</summary>
    public bool TryFollow(Subproblem model)
    {
        FactorCosts costs = CostsFor(model);
        if (costs.Fresh < costs.Update)
            Forget();

        RemoveLeavers(model);
        int size = ListJoiners(model);
        return TryExtendTo(size);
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

    /// <summary>Appends the support's new entries to the order, and returns its new length.</summary>
    [MethodImpl(Simd.Hot)]
    private int ListJoiners(Subproblem model)
    {
        ReadOnlySpan<double> x = model.X;
        PenaltyTerms penalty = model.Penalty.Terms;
        int size = Size;
        for (int k = 0; k < x.Length; k++)
        {
            if (isFactored[k] || penalty.IsAtKink(k, x[k]))
                continue;

            isFactored[k] = true;
            order[size++] = k;
        }

        return size;
    }

    [MethodImpl(Simd.Hot)]
    private bool TryExtendTo(int size)
    {
        ReadOnlySpan<double> matrix = gram.Entries;
        using var added = new Scratch(size);
        while (jitter < JitterLimit)
        {
            if (Size == 0)
                work.Factorizations++;
            for (int row = Size; row < size; row++)
                added.Span[row] = jitter * matrix[order[row] * (gram.Stride + 1)] + TraceShift;
            if (factor.Extend(matrix, gram.Stride, order.AsSpan(0, size), added.Span))
                return true;

            jitter *= JitterGrowth;
        }

        jitter = LeastJitter;
        Forget();
        return false;
    }

    private void RemoveRow(int row)
    {
        order.AsSpan(row + 1, Size - row - 1).CopyTo(order.AsSpan(row));
        factor.Remove(row);
    }
}
