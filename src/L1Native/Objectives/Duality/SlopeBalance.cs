using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// Makes row slopes orthogonal to the unpenalised columns, as a dual point must be. The slopes change as they would
/// over a Newton step on those columns. Rows with little curvature so move little, and stay where their conjugate is
/// finite.
/// </summary>
internal sealed class SlopeBalance(CompositeObjective objective)
{
    /// <summary>
    /// An imbalance under this share of the slopes' size is the rounding of the product that measures it.
    /// </summary>
    private const double RoundingShare = 1e-14;

    /// <summary>The stretch of the diagonal, which lets dependent columns factor.</summary>
    private const double Jitter = 1e-12;
    private const double TraceShift = 1e-300;

    /// <summary>Each step after the first only mends what the jitter and rounding have left.</summary>
    private const int MaxSteps = 4;

    /// <summary>Room in the bound for columns whose norms are 1 only to rounding.</summary>
    private const double NormMargin = 1.001;

    private readonly CholeskyFactor factor = new();
    private readonly List<int> unpenalised = [];
    private ColumnSubset? columns;

    /// <summary>
    /// Balances the objective's slopes, and writes each column's inner product with them, and a bound on its size.
    /// Returns false if it could not.
    /// </summary>
    public bool TryBalance(ref DualSlopes slopes, Span<double> products, Span<double> sizes)
    {
        objective.BoundLossGradient(products, sizes);
        objective.Penalty.ListUnresisted(objective.X, objective.Gradient, unpenalised);
        if (unpenalised.Count == 0)
            return true;

        using var imbalance = new Scratch(unpenalised.Count);
        for (int k = 0; k < unpenalised.Count; k++)
            imbalance.Span[k] = objective.Gradient[unpenalised[k]];

        double rounding = RoundingShare * objective.Losses.SlopeNorm(slopes.Values);
        if (!(Vectors.MaxAbs(imbalance.Span) <= rounding))
        {
            if (!TryRemove(imbalance.Span, ref slopes, rounding))
                return false;

            BoundNewProducts(slopes.Values, products, sizes);
        }

        foreach (int j in unpenalised)
        {
            products[j] = 0;
            sizes[j] = 0;
        }

        return true;
    }

    private bool TryRemove(Span<double> imbalance, ref DualSlopes slopes, double rounding)
    {
        columns ??= objective.NewSubset(unpenalised.Count);
        columns.Select(CollectionsMarshal.AsSpan(unpenalised));
        if (!TryFactor(columns))
            return false;

        using var image = new Scratch(slopes.Values.Length);
        for (int step = 0; step < MaxSteps; step++)
        {
            factor.Solve(imbalance);
            columns.Apply(imbalance, image.Span);
            objective.Losses.Shift(ref slopes, image.Span);

            columns.ApplyAdjoint(slopes.Values, imbalance);
            if (Vectors.MaxAbs(imbalance) <= rounding)
                return true;
        }

        return false;
    }

    private bool TryFactor(ColumnSubset chosen)
    {
        int order = chosen.Count;
        if (!objective.CanFormLossHessian(chosen))
            return false;

        using var gram = new Scratch(order * order);
        using var added = new Scratch(order);
        objective.FormLossHessian(chosen, gram.Span);
        for (int k = 0; k < order; k++)
            added.Span[k] = Jitter * gram.Span[k * order + k] + TraceShift;

        factor.Clear();
        return factor.Extend(gram.Span, order, Identity.Order(order), added.Span);
    }

    /// <summary>Where the columns have unit norm, none of their products moves further than the slopes do.</summary>
    private void BoundNewProducts(ReadOnlySpan<double> slopes, Span<double> products, Span<double> sizes)
    {
        if (objective.HasUnitColumns)
        {
            using var change = new Scratch(slopes.Length);
            Vectors.Subtract(slopes, objective.Slopes, change.Span);
            Vectors.Scale(1, sizes, sizes, NormMargin * objective.Losses.SlopeNorm(change.Span));
        }
        else
        {
            objective.ApplyAdjoint(slopes, products);
            Vectors.Magnitudes(products, sizes);
        }
    }
}
