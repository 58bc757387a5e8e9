namespace L1Native;

/// <summary>The columns' inner products with a dual point, each known to within an error.</summary>
/// <param name="x">The point whose gap is being measured.</param>
/// <param name="estimates">The products, to within their errors.</param>
/// <param name="sizes">Each estimate's size plus its error.</param>
internal readonly ref struct DualProducts(
    ReadOnlySpan<double> x,
    ReadOnlySpan<double> estimates,
    ReadOnlySpan<double> sizes
)
{
    private readonly ReadOnlySpan<double> estimates = estimates;

    public ReadOnlySpan<double> X { get; } = x;

    /// <summary>A bound on the size of each product.</summary>
    public ReadOnlySpan<double> Sizes { get; } = sizes;

    /// <summary>A bound on -sign times a product: the rate of descent in that direction.</summary>
    public double Descent(int k, double sign) => Sizes[k] - (Math.Abs(estimates[k]) + sign * estimates[k]);
}
