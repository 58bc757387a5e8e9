using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Spares the product with columns that provably stay at 0. A <see cref="GradientHistory"/> predicts the gradient, and
/// bounds its error. An entry is left as an estimate only where even its bound is under its threshold, so residuals,
/// steps and certificates are exact.
/// </summary>
internal sealed class GradientScreen(CompositeObjective objective, RoundedColumns? rounded)
{
    /// <summary>
    /// Past this share of the columns, reading them one by one saves too little over a whole product.
    /// </summary>
    private const double LargestDoubtfulShare = 0.6;

    private const int FirstCapacity = 64;

    private readonly GradientHistory history = new(objective);

    /// <summary>The most that each entry of the gradient may be wrong by.</summary>
    private readonly double[] errors = BufferPool.Zeros<double>(objective.Dimension);
    private readonly int[] doubtful = BufferPool.Zeros<int>(objective.Dimension);
    private readonly ColumnSubset columns = objective.NewSubset(FirstCapacity);

    /// <summary>The estimates since the last whole product, and the columns that they have read.</summary>
    private double estimates;
    private double columnsRead;

    /// <inheritdoc cref="errors"/>
    public ReadOnlySpan<double> Errors => errors;

    private ReadOnlySpan<ColumnTerm> Terms => ((OperatorView)objective.Operator).Terms;

    /// <summary>The most that each column's rounded product is off, for each unit of roughness.</summary>
    private double[] RoundingErrors => field ??= BoundRoundingErrors();

    /// <summary>
    /// Sets the gradient, unless an exact whole product is now the better buy: it costs more, but tightens the next
    /// bounds.
    /// </summary>
    public bool TryEstimate()
    {
        int count = TryPredict() ? ListDoubtful() : int.MaxValue;
        double ofWhole = (rounded is null ? 1 : RoundedColumns.CostShare) * errors.Length;
        double meanColumnsPerGradient = (ofWhole + columnsRead) / estimates;
        if (count > Math.Min(LargestDoubtfulShare * errors.Length, meanColumnsPerGradient))
        {
            if (rounded is null)
                return false;

            MultiplyRounded();
            count = ListDoubtful();
        }

        ComputeDoubtful(count);
        return true;
    }

    /// <summary>
    /// Sets the gradient on a shortlist: the support, and the columns whose estimates are largest. The rest count as 0,
    /// so the result serves to choose a working set, but not for a residual.
    /// </summary>
    public bool TryGuess(int length)
    {
        if (!TryPredict())
            return false;

        int count = ListDoubtful();
        if (count > length)
        {
            MoveLikeliestToFront(doubtful.AsSpan(0, count), length);
            SetAside(doubtful.AsSpan(length..count));
        }

        ComputeDoubtful(Math.Min(count, length));
        return true;
    }

    /// <summary>Takes note of a gradient that is exact throughout.</summary>
    public void Remember()
    {
        history.RecordExact();
        errors.AsSpan().Clear();
        estimates = 0;
        columnsRead = 0;
    }

    /// <summary>Makes exact every entry that could reach its threshold.</summary>
    public void SharpenDoubtful()
    {
        if (estimates > 0)
            ComputeDoubtful(ListDoubtful());
    }

    public void SharpenAll() => Sharpen(Identity.Order(errors.Length));

    /// <summary>Makes the given entries exact.</summary>
    [MethodImpl(Simd.Hot)]
    public void Sharpen(ReadOnlySpan<int> indices)
    {
        int count = 0;
        foreach (int j in indices)
        {
            if (errors[j] > 0)
                doubtful[count++] = j;
        }

        ComputeDoubtful(count);
    }

    private bool TryPredict()
    {
        if (history.Predict() is not PredictionError error)
            return false;

        SetErrors(error);
        estimates++;
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void MoveLikeliestToFront(Span<int> candidates, int length)
    {
        double[] x = objective.X;
        using var priorities = new Scratch(candidates.Length);
        objective.Penalty.Piece.KktRatios(x, objective.Gradient, candidates, priorities.Span);
        for (int k = 0; k < candidates.Length; k++)
        {
            bool isRequired = x[candidates[k]] != 0 || double.IsNaN(priorities.Span[k]);
            priorities.Span[k] = isRequired ? double.NegativeInfinity : -priorities.Span[k];
        }

        OrderStatistics.Partition(priorities.Span, candidates, length);
        candidates[..length].Sort();
    }

    [MethodImpl(Simd.Hot)]
    private void SetAside(ReadOnlySpan<int> indices)
    {
        double[] gradient = objective.Gradient;
        foreach (int j in indices)
        {
            errors[j] += Math.Abs(gradient[j]);
            gradient[j] = 0;
        }
    }

    private void MultiplyRounded()
    {
        objective.Work.CountPass();
        rounded!.Multiply(Terms, objective.Slopes, objective.Gradient);
        SetErrors(history.RecordRounded());
        estimates = 1;
        columnsRead = 0;
    }

    private void SetErrors(PredictionError error)
    {
        if (error.Roughness == 0)
            errors.AsSpan().Fill(error.Common + double.Epsilon);
        else
            Vectors.Scale(error.Roughness, RoundingErrors, errors, constant: error.Common + double.Epsilon);
    }

    private double[] BoundRoundingErrors()
    {
        double[] bounds = BufferPool.Zeros<double>(errors.Length);
        rounded!.BoundErrors(Terms, bounds);
        return bounds;
    }

    private int ListDoubtful()
    {
        if (objective.Penalty.Groups is IGroups groups)
            return ListDoubtful(groups);

        using var flags = new Scratch(errors.Length);
        Simd.Sum(new DoubtLoop(objective, errors, objective.Penalty.Weights, flags.Span), errors.Length);
        return Vectors.ListNonzeros(flags.Span, doubtful);
    }

    /// <summary>A group has one threshold for all its gradients, so its estimates are in doubt together.</summary>
    [MethodImpl(Simd.Hot)]
    private int ListDoubtful(IGroups groups)
    {
        using var largest = new Scratch(errors.Length);
        Vectors.Magnitudes(objective.Gradient, largest.Span);
        Vectors.AddScaled(1, errors, largest.Span);
        int count = 0;
        for (int group = 0; group < groups.Count; group++)
        {
            if (groups.Violation(group, objective.X, largest.Span) < 0)
                continue;

            foreach (int j in groups.Members(group))
            {
                if (errors[j] > 0)
                    doubtful[count++] = j;
            }
        }

        return count;
    }

    [MethodImpl(Simd.Hot)]
    private void ComputeDoubtful(int count)
    {
        if (count == 0)
            return;

        // Where the matrix is stored by rows, one column without a copy costs as much as them all.
        if (columns.LacksCopies(doubtful.AsSpan(0, count)))
        {
            objective.ComputeWholeGradient();
            return;
        }

        using var exact = new Scratch(count);
        columns.Select(doubtful.AsSpan(0, count));
        columns.ApplyAdjoint(objective.Slopes, exact.Span);
        columnsRead += count;

        double[] x = objective.X;
        double[] gradient = objective.Gradient;
        PenaltyTerms penalty = objective.Penalty.Terms;
        for (int k = 0; k < count; k++)
        {
            int j = doubtful[k];
            gradient[j] = exact.Span[k] + penalty.SmoothSlope(j, x[j]);
            errors[j] = 0;
        }
    }

    /// <summary>Flags the estimates that are in the support, or within their error of their threshold.</summary>
    private readonly ref struct DoubtLoop(
        Objective objective,
        ReadOnlySpan<double> errors,
        ReadOnlySpan<double> thresholds,
        Span<double> flags
    ) : ILoop
    {
        private readonly ref double x = ref Simd.Start<double>(objective.X, errors.Length);
        private readonly ref double gradient = ref Simd.Start<double>(objective.Gradient, errors.Length);
        private readonly ref double errors = ref Simd.Start(errors, errors.Length);
        private readonly ref double thresholds = ref Simd.Start(thresholds, errors.Length);
        private readonly ref double flags = ref Simd.Start<double>(flags, errors.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V error = V.Load(ref errors, i);
            V largest = V.Abs(V.Load(ref gradient, i)) + error;
            V ifZero = V.IfLess(largest, V.Load(ref thresholds, i), default, error);
            V.Store(V.IfZero(V.Load(ref x, i), ifZero, error), ref flags, i);
            return default;
        }
    }
}
