namespace L1Native;

/// <summary>The formulas of a loss that is a sum over rows, each with one prediction z.</summary>
internal interface ISeparableLoss
{
    double Sum(RowData rows, ReadOnlySpan<double> z);

    /// <summary>The least that <see cref="Sum"/> can be, with every row free to take its own prediction.</summary>
    double LeastSum(RowData rows);

    /// <summary>Each row's weighted loss.</summary>
    void Values(RowData rows, ReadOnlySpan<double> z, Span<double> values);

    /// <summary>Each row's weighted first and second derivatives. Either may overwrite z.</summary>
    void Differentiate(RowData rows, ReadOnlySpan<double> z, Span<double> slopes, Span<double> curvatures);

    /// <summary>Sum(z + step dz) - Sum(z), with an error in proportion to the step.</summary>
    double Change(RowData rows, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step);

    /// <summary>
    /// The convex conjugate of <see cref="Sum"/>, at a multiple of some weighted slopes. It is infinite where no
    /// predictions have those slopes, and NaN if it is not known.
    /// </summary>
    double ConjugateSum(RowData rows, ReadOnlySpan<double> slopes, double scale);

    /// <summary>
    /// The IRLS weights: the curvature where that is safely positive, and otherwise a damped majoriser.
    /// </summary>
    void ModelWeights(RowData rows, RowPoint at, double damping, Span<double> result);
}
