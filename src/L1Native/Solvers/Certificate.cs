namespace L1Native;

/// <summary>What has been shown about a point. All kinds but <see cref="Convex"/> are local.</summary>
public enum CertificateKind
{
    /// <summary>Nothing: the solver stopped short, or ran its first phase only.</summary>
    None,

    /// <summary>
    /// The weak residual is within the tolerance, and the scaled Hessian on the support has no negative curvature.
    /// </summary>
    Weak,

    /// <summary>
    /// The proximal residual is within the tolerance, and the scaled Hessian on the support has no negative curvature.
    /// </summary>
    StrongStar,

    /// <summary>
    /// The true residual is within the tolerance, and the Hessian on the support has no negative curvature.
    /// </summary>
    Strong,

    /// <summary>The loss is convex, so the point is a global minimum to within its residual and its gap.</summary>
    Convex,
}

/// <summary>The evidence that a point is a minimum.</summary>
/// <param name="Kind">What was shown.</param>
/// <param name="SmallestEigenvalue">
/// The oracle's estimate of the least curvature on the support, or null where none was needed.
/// </param>
public readonly record struct Certificate(CertificateKind Kind, double? SmallestEigenvalue = null)
{
    /// <summary>
    /// Whether the function had no Hessian product, so that its curvature was judged from differences of gradients.
    /// Those are good to about six digits where the gradient is good to all.
    /// </summary>
    public bool IsFromDifferences { get; init; }
}

/// <summary>
/// The paper's three measures of distance from stationarity. Neither of the last two exceeds the first.
/// </summary>
/// <param name="Subgradient">The true residual: the norm of the minimum-norm subgradient, |g(x)|.</param>
/// <param name="Proximal">|G_t(x)|, at the solver's latest t.</param>
/// <param name="Weak">|g^eps(x)|, which treats entries within the square root of the tolerance as 0.</param>
public readonly record struct Residuals(double Subgradient, double Proximal, double Weak);
