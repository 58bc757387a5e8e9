namespace L1Native.Tests.Objectives;

/// <summary>The losses and their derivatives in z, written plainly and apart from the library's.</summary>
internal static class Formulas
{
    public static double Value(Loss loss, double z, double y) =>
        (loss.Name, loss.Parameter ?? 0, y - z) switch
        {
            ("squared", _, var r) => r * r / 2,
            ("logistic", _, _) => Math.Max(0, y > 0 ? -z : z) + Math.Log(1 + Math.Exp(-Math.Abs(z))),
            ("poisson", _, _) => Math.Exp(z) - y * z,
            ("negative-binomial", var theta, _) => (y + theta) * Math.Log(theta + Math.Exp(z)) - y * z,
            ("gamma", _, _) => z + y / Math.Exp(z),
            ("tweedie", var q, _) => y * Math.Exp((1 - q) * z) / (q - 1) + Math.Exp((2 - q) * z) / (2 - q),
            ("tukey", var delta, var r) => delta
                * delta
                / 6
                * (1 - Math.Pow(Math.Max(0, 1 - r * r / (delta * delta)), 3)),
            ("huber", var delta, var r) => Math.Abs(r) <= delta ? r * r / 2 : delta * (Math.Abs(r) - delta / 2),
            (_, var nu, var r) => Math.Log(1 + r * r / nu),
        };

    public static double Slope(Loss loss, double z, double y) =>
        (loss.Name, loss.Parameter ?? 0, y - z) switch
        {
            ("squared", _, var r) => -r,
            ("logistic", _, _) => y > 0 ? -1 / (1 + Math.Exp(z)) : 1 / (1 + Math.Exp(-z)),
            ("poisson", _, _) => Math.Exp(z) - y,
            ("negative-binomial", var theta, _) => (y + theta) * Math.Exp(z) / (theta + Math.Exp(z)) - y,
            ("gamma", _, _) => 1 - y / Math.Exp(z),
            ("tweedie", var q, _) => Math.Exp((2 - q) * z) - y * Math.Exp((1 - q) * z),
            ("tukey", var delta, var r) => -r * Math.Pow(Math.Max(0, 1 - r * r / (delta * delta)), 2),
            ("huber", var delta, var r) => -Math.Clamp(r, -delta, delta),
            (_, var nu, var r) => -2 * r / (nu + r * r),
        };

    public static double StudentCurvature(double nu, double r) => 2 * (nu - r * r) / Math.Pow(nu + r * r, 2);

    /// <summary>The distance from 0 to gradient + weight times the subdifferential of |x|.</summary>
    public static double Violation(double x, double gradient, double weight) =>
        x != 0 ? Math.Abs(gradient + weight * Math.Sign(x)) : Math.Max(0, Math.Abs(gradient) - weight);
}
