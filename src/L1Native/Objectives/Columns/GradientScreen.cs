using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Spares the product with columns that provably stay at 0. The row slopes are fitted by a combination of earlier
/// ones, whose gradients are known. What the fit leaves bounds every column's error, since the columns have unit norm
/// under the row weights. An entry is left as an estimate only where even its bound is under its threshold, so
/// residuals, steps and certificates are exact.
/// </summary>
internal sealed class GradientScreen(CompositeObjective objective, RoundedColumns? rounded)
{
    /// <summary>How many earlier gradients are kept. More would fit better, but each costs a vector's work.</summary>
    private const int Depth = 3;

    /// <summary>
    /// Past this share of the columns, reading them one by one saves too little over a whole product.
    /// </summary>
    private const double LargestDoubtfulShare = 0.6;

    /// <summary>The stretch of the fit's diagonal, which lets nearly equal earlier slopes factor.</summary>
    private const double Jitter = 1e-10;

    /// <summary>Room in the bound for columns whose norms are 1 only to rounding.</summary>
    private const double NormMargin = 1.001;

    /// <summary>Room in the bound for the rounding of the earlier gradients, as a share of their size.</summary>
    private const double RoundingMargin = 1e-10;

    private const int FirstCapacity = 64;

    private readonly List<Record> earlier = [];
    private readonly double[] inverseRoots = InverseRoots(objective.Losses);

    /// <summary>The most that each entry of the gradient may be wrong by.</summary>
    private readonly double[] errors = BufferPool.Zeros<double>(objective.Dimension);
    private readonly int[] doubtful = BufferPool.Zeros<int>(objective.Dimension);
    private readonly ColumnSubset columns = objective.NewSubset(FirstCapacity);
    private readonly CholeskyFactor factor = new();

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
        int count = TryCombineEarlier() ? ListDoubtful() : int.MaxValue;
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
        if (!TryCombineEarlier())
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
        Record record = AddRecord(roughness: 0);
        objective.Penalty.Smooth.SubtractGradient(objective.X, record.Gradient);
        errors.AsSpan().Clear();
        estimates = 0;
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

    private static double[] InverseRoots(RowLosses losses)
    {
        double total = losses.Rows.Sum(losses.Weights);
        double[] inverses = BufferPool.Zeros<double>(losses.Count);
        for (int i = 0; i < inverses.Length; i++)
            inverses[i] = losses.Weights[i] > 0 ? Math.Sqrt(total / losses.Weights[i]) : 0;
        return inverses;
    }

    private bool TryCombineEarlier()
    {
        if (earlier.Count == 0)
            return false;

        Span<double> shares = stackalloc double[earlier.Count];
        double error = FitSlopes(shares);
        if (!double.IsFinite(error))
            return false;

        CombineGradients(shares);
        double roughness = 0;
        for (int k = 0; k < shares.Length; k++)
            roughness += Math.Abs(shares[k]) * earlier[k].Roughness;

        SetErrors(error, roughness);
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
        using var sizes = new Scratch(inverseRoots.Length);
        Vectors.Magnitudes(objective.Slopes, sizes.Span);
        Record record = AddRecord(roughness: Vectors.Sum(sizes.Span));
        SetErrors(0, record.Roughness);
        estimates = 1;
    }

    private void SetErrors(double common, double roughness)
    {
        if (roughness == 0)
            errors.AsSpan().Fill(common + double.Epsilon);
        else
            Vectors.Scale(roughness, RoundingErrors, errors, constant: common + double.Epsilon);
    }

    private double[] BoundRoundingErrors()
    {
        double[] bounds = BufferPool.Zeros<double>(errors.Length);
        rounded!.BoundErrors(Terms, bounds);
        return bounds;
    }

    /// <summary>Keeps the present slopes and gradient, in the oldest record's memory once there are enough.</summary>
    private Record AddRecord(double roughness)
    {
        Record record =
            earlier.Count < Depth
                ? new(BufferPool.Zeros<double>(inverseRoots.Length), BufferPool.Zeros<double>(errors.Length), roughness)
                : earlier[0] with
                {
                    Roughness = roughness,
                };
        if (earlier.Count == Depth)
            earlier.RemoveAt(0);

        Vectors.Multiply(objective.Slopes, inverseRoots, record.Slopes);
        objective.Gradient.CopyTo(record.Gradient, 0);
        earlier.Add(record);
        columnsRead = 0;
        return record;
    }

    /// <summary>
    /// Least squares on the earlier slopes. Returns the norm of what is left, which is a valid bound however poor
    /// the fit.
    /// </summary>
    private double FitSlopes(Span<double> shares)
    {
        int count = shares.Length;
        using var rest = new Scratch(inverseRoots.Length);
        Vectors.Multiply(objective.Slopes, inverseRoots, rest.Span);

        Span<double> equations = stackalloc double[count * (count + 1)];
        FormNormalEquations(rest.Span, equations);
        Span<double> jitter = stackalloc double[count];
        for (int i = 0; i < count; i++)
            jitter[i] = Jitter * equations[i * count + i];

        factor.Clear();
        if (!factor.Extend(equations, count, Identity.Order(count), jitter))
            return double.PositiveInfinity;

        equations[(count * count)..].CopyTo(shares);
        factor.Solve(shares);

        double squaredRest = 0;
        double size = 0;
        for (int i = 0; i < count; i++)
        {
            squaredRest = Vectors.Combine(-shares[i], earlier[i].Slopes, 1, rest.Span, rest.Span);
            size += Math.Abs(shares[i]) * Math.Sqrt(equations[i * count + i]);
        }

        return NormMargin * Math.Sqrt(objective.Rows.Total(squaredRest)) + RoundingMargin * size;
    }

    /// <summary>The earlier slopes' Gram matrix, and then their inner products with the present ones.</summary>
    private void FormNormalEquations(ReadOnlySpan<double> slopes, Span<double> equations)
    {
        int count = earlier.Count;
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double product = Vectors.Dot(earlier[i].Slopes, earlier[j].Slopes);
                equations[i * count + j] = product;
                equations[j * count + i] = product;
            }

            equations[count * count + i] = Vectors.Dot(earlier[i].Slopes, slopes);
        }

        objective.Rows.Total(equations);
    }

    private void CombineGradients(ReadOnlySpan<double> shares)
    {
        Vectors.Scale(shares[0], earlier[0].Gradient, objective.Gradient);
        for (int k = 1; k < shares.Length; k++)
            Vectors.AddScaled(shares[k], earlier[k].Gradient, objective.Gradient);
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

    /// <summary>An earlier point.</summary>
    /// <param name="Slopes">Its slopes over the roots of the row weights.</param>
    /// <param name="Gradient">Their gradient, without any penalty.</param>
    /// <param name="Roughness">The slopes' 1-norm if that came from rounded columns, and else 0.</param>
    private readonly record struct Record(double[] Slopes, double[] Gradient, double Roughness);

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
