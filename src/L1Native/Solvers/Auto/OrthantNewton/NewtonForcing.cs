namespace L1Native;

/// <summary>How well CG should solve a Newton equation whose support may yet change.</summary>
internal static class NewtonForcing
{
    /// <summary>More accuracy than this is lost when the step is projected.</summary>
    private const double Tightest = 0.03;

    /// <summary>Less would not make the step worth its gradient.</summary>
    private const double Loosest = 0.3;

    /// <summary>In exact arithmetic, CG needs one product for each unknown. These leave room for rounding.</summary>
    private const int ProductsPerUnknown = 3;
    private const int SpareProducts = 10;

    /// <summary>The products that CG may take before any gradient has paid for them.</summary>
    private const int FreeProducts = 100;

    /// <summary>
    /// The share of the residual to leave: just enough to end under the tolerance, where that is near.
    /// </summary>
    public static double Accuracy(double residual, double tolerance) =>
        Math.Max(Tightest, Math.Min(Loosest, Loosest * tolerance / residual));

    /// <summary>CG may not cost much more than the gradients so far, since the step may be refused.</summary>
    public static int MaxProducts(int unknowns, long gradients) =>
        (int)Math.Min(ProductsPerUnknown * unknowns + SpareProducts, FreeProducts + gradients);
}
