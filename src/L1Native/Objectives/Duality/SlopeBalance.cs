using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// Makes row slopes orthogonal to the unpenalised columns, as a dual point must be. The slopes change as they would
/// over a Newton step on those columns. Rows with little curvature so move little, and stay where their conjugate is
/// finite. A column with a negligible weight can count as one of them, and its product then cancels that weight.
/// </summary>
internal sealed class SlopeBalance(CompositeObjective objective)
{
    /// <summary>
    /// An imbalance under this share of the slopes' size, times the column's, is the rounding of the product that
    /// measures it.
    /// </summary>
    private const double RoundingShare = 1e-14;

    /// <summary>The stretch of the diagonal, which lets dependent columns factor.</summary>
    private const double Jitter = 1e-12;
    private const double TraceShift = 1e-300;

    /// <summary>Each step after the first only mends what the jitter and rounding have left.</summary>
    private const int MaxSteps = 4;

    /// <summary>A column with less than this share of its square apart from the others is nearly dependent.</summary>
    private const double LeastPivotShare = 1e-6;

    /// <summary>A move of 1 takes a receding row's slope to 0, the edge of its range.</summary>
    public const double LongestSafeMove = 0.5;

    private readonly CholeskyFactor factor = new();
    private readonly List<int> unpenalised = [];
    private ColumnSubset? subset;

    /// <summary>The columns that were last searched for far cells, and whether any has one.</summary>
    private (int[] Columns, bool HasFarCell) searched = ([], false);

    /// <summary>
    /// Balances the objective's slopes, and writes each column's inner product with them, and a bound on its size.
    /// Returns false if it could not.
    /// </summary>
    public bool TryBalance(ref DualSlopes slopes, Span<double> products, Span<double> sizes, double negligibleWeight)
    {
        objective.BoundLossGradient(products, sizes);
        objective.Penalty.ListUnresisted(objective.X, objective.Gradient, unpenalised, negligibleWeight);
        if (unpenalised.Count == 0)
            return true;

        using var imbalance = new Scratch(unpenalised.Count);
        using var ofPenalty = new Scratch(unpenalised.Count);
        WritePenaltySlopes(ofPenalty.Span);
        Vectors.Gather(CollectionsMarshal.AsSpan(unpenalised), sizes, imbalance.Span);
        double rounding = RoundingShare * objective.Losses.SlopeNorm(slopes.Values);
        double largest = Vectors.MaxAbs(imbalance.Span) + Vectors.MaxAbs(ofPenalty.Span);
        bool isBalanced = objective.HasUnitColumns && largest <= rounding;
        if (HasFarCell() || !isBalanced)
        {
            Vectors.Gather(CollectionsMarshal.AsSpan(unpenalised), products, imbalance.Span);
            if (!TryRemove(imbalance.Span, ofPenalty.Span, ref slopes, rounding))
                return false;

            // Cycles leave the intercepts as far from settled as the rest, so a bound would often lose the proof.
            BoundNewProducts(slopes.Values, products, sizes, isSharp: !objective.Losses.HasDiagonalHessian);
        }

        WriteBalanced(ofPenalty.Span, products, sizes);
        return true;
    }

    /// <summary>The same, for slopes that are not the objective's own, and whose products are unknown.</summary>
    public bool TryBalanceOthers(ref DualSlopes slopes, Span<double> products, Span<double> sizes)
    {
        objective.Penalty.ListUnresisted(objective.X, objective.Gradient, unpenalised, negligible: 0);
        using var imbalance = new Scratch(unpenalised.Count);
        using var ofPenalty = new Scratch(unpenalised.Count);
        WritePenaltySlopes(ofPenalty.Span);
        if (unpenalised.Count > 0)
        {
            Select(CollectionsMarshal.AsSpan(unpenalised)).ApplyAdjoint(slopes.Values, imbalance.Span);
            double rounding = RoundingShare * objective.Losses.SlopeNorm(slopes.Values);
            if (HasFarCell() || !TryRemove(imbalance.Span, ofPenalty.Span, ref slopes, rounding))
                return false;
        }

        objective.BoundLossGradient(products, sizes);
        BoundNewProducts(slopes.Values, products, sizes, isSharp: true);
        WriteBalanced(ofPenalty.Span, products, sizes);
        return true;
    }

    private ColumnSubset Select(ReadOnlySpan<int> chosen)
    {
        subset ??= objective.NewSubset(chosen.Length);
        subset.Select(chosen);
        return subset;
    }

    private void WriteBalanced(ReadOnlySpan<double> ofPenalty, Span<double> products, Span<double> sizes)
    {
        for (int k = 0; k < unpenalised.Count; k++)
        {
            products[unpenalised[k]] = -ofPenalty[k];
            sizes[unpenalised[k]] = Math.Abs(ofPenalty[k]);
        }
    }

    /// <summary>Computes the products whose bounds could pass their thresholds.</summary>
    private void SharpenDoubtful(ReadOnlySpan<double> slopes, Span<double> products, Span<double> sizes)
    {
        using var memory = Scratch.ForIndices(sizes.Length);
        ReadOnlySpan<int> doubtful = objective.Penalty.Piece is L1Norm norm
            ? memory.Indices[..norm.ListCandidates(objective.X, sizes, share: 1, memory.Indices)]
            : Identity.Order(sizes.Length);
        using var exact = new Scratch(doubtful.Length);
        Select(doubtful).ApplyAdjoint(slopes, exact.Span);

        double rounding = objective.ProductRounding();
        for (int k = 0; k < doubtful.Length; k++)
        {
            products[doubtful[k]] = exact.Span[k];
            sizes[doubtful[k]] = Math.Abs(exact.Span[k]) + rounding;
        }
    }

    private void WritePenaltySlopes(Span<double> result)
    {
        Span<int> chosen = CollectionsMarshal.AsSpan(unpenalised);
        if (objective.Penalty.Groups is null)
        {
            for (int k = 0; k < chosen.Length; k++)
                result[k] = objective.Penalty.Terms.Subgradient(chosen[k], objective.X[chosen[k]], gradient: 0);
            return;
        }

        using var noGradient = new Scratch(objective.Dimension);
        noGradient.Span.Clear();
        using var slopes = new Scratch(objective.Dimension);
        objective.Penalty.Piece.Subgradients(objective.X, noGradient.Span, slopes.Span);
        Vectors.Gather(chosen, slopes.Span, result);
    }

    private bool HasFarCell()
    {
        if (!CollectionsMarshal.AsSpan(unpenalised).SequenceEqual(searched.Columns))
            searched = (
                [.. unpenalised],
                FarColumn.Among(objective, unpenalised, FarColumn.HiddenFromProducts).Count > 0
            );
        return searched.HasFarCell;
    }

    /// <summary>
    /// An imbalance that is all rounding can be mended by as little, unless the rows that could mend it have no slope
    /// to spare or the columns are dependent. Then it is what a far cell has hidden, and nothing is proved.
    /// </summary>
    private bool TryRemove(
        Span<double> imbalance,
        ReadOnlySpan<double> ofPenalty,
        ref DualSlopes slopes,
        double rounding
    )
    {
        ColumnSubset columns = Select(CollectionsMarshal.AsSpan(unpenalised));
        using var diagonal = new Scratch(unpenalised.Count);
        if (!TryFactor(columns, diagonal.Span) || (searched.HasFarCell && HasSmallPivot(diagonal.Span)))
            return false;

        Vectors.AddScaled(1, ofPenalty, imbalance);
        using var image = new Scratch(slopes.Values.Length);
        bool mustStayNear = searched.HasFarCell && objective.Loss.CanRecede;
        for (int step = 0; step < MaxSteps; step++)
        {
            factor.Solve(imbalance);
            columns.Apply(imbalance, image.Span);
            if (mustStayNear && objective.Rows.Any(MovesFar(image.Span)))
                return false;

            objective.Losses.Shift(ref slopes, image.Span);
            columns.ApplyAdjoint(slopes.Values, imbalance);
            Vectors.AddScaled(1, ofPenalty, imbalance);
            if (IsRounding(imbalance, rounding, diagonal.Span))
                return true;
        }

        return false;
    }

    private bool TryFactor(ColumnSubset chosen, Span<double> diagonal)
    {
        int order = chosen.Count;
        if (!objective.CanFormLossHessian(chosen))
            return false;

        using var gram = new Scratch(order * order);
        using var added = new Scratch(order);
        objective.FormLossHessian(chosen, gram.Span);
        for (int k = 0; k < order; k++)
        {
            diagonal[k] = gram.Span[k * order + k];
            added.Span[k] = Jitter * diagonal[k] + TraceShift;
        }

        factor.Clear();
        return factor.Extend(gram.Span, order, Identity.Order(order), added.Span);
    }

    private bool HasSmallPivot(ReadOnlySpan<double> diagonal)
    {
        for (int k = 0; k < diagonal.Length; k++)
        {
            if (Math.Pow(factor.Row(k)[k], 2) < LeastPivotShare * diagonal[k])
                return true;
        }

        return false;
    }

    private bool MovesFar(ReadOnlySpan<double> image)
    {
        for (int row = 0; row < image.Length; row++)
        {
            if (objective.Curvatures[row] > 0 && Math.Abs(image[row]) > LongestSafeMove)
                return true;
        }

        return false;
    }

    /// <summary>
    /// A column in the caller's own units has its root mean square, under the curvatures, for a size.
    /// </summary>
    private bool IsRounding(ReadOnlySpan<double> imbalance, double rounding, ReadOnlySpan<double> diagonal)
    {
        if (objective.HasUnitColumns)
            return Vectors.MaxAbs(imbalance) <= rounding;

        double curvature = objective.Rows.Sum(objective.Curvatures);
        for (int k = 0; k < imbalance.Length; k++)
        {
            if (!(Math.Abs(imbalance[k]) <= rounding * Math.Sqrt(diagonal[k] / curvature)))
                return false;
        }

        return true;
    }

    /// <summary>Where the columns have unit norm, none of their products moves further than the slopes do.</summary>
    private void BoundNewProducts(ReadOnlySpan<double> slopes, Span<double> products, Span<double> sizes, bool isSharp)
    {
        if (objective.HasUnitColumns)
        {
            using var change = new Scratch(slopes.Length);
            Vectors.Subtract(slopes, objective.Slopes, change.Span);
            double largestMove = CompositeObjective.LargestUnitNorm * objective.Losses.SlopeNorm(change.Span);
            Vectors.Scale(1, sizes, sizes, largestMove);
            if (isSharp)
                SharpenDoubtful(slopes, products, sizes);
        }
        else
        {
            objective.ApplyAdjoint(slopes, products);
            Vectors.Magnitudes(products, sizes);
        }
    }
}
