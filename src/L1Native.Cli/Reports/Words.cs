using System.Globalization;

namespace L1Native.Cli;

/// <summary>Numbers and results as people read them.</summary>
internal static class Words
{
    private const int LongestName = 48;

    public static string Number(double value, int digits = 6) =>
        (value + 0.0).ToString($"g{digits}", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Duration(TimeSpan time) =>
        time.TotalSeconds switch
        {
            < 0.9995 => $"{Number(time.TotalMilliseconds, 3)} ms",
            < 100 => $"{Number(time.TotalSeconds, 3)} s",
            _ => $"{time.TotalSeconds:N0} s",
        };

    public static string Size(double bytes)
    {
        string[] units = ["B", "kB", "MB", "GB", "TB", "PB"];
        int unit = 0;
        for (; bytes >= 999.5 && unit < units.Length - 1; unit++)
            bytes /= 1000;
        return $"{Number(bytes, 3)} {units[unit]}";
    }

    /// <summary>A name from a user's file, made harmless and cut in the middle if it is long: a category's name is at its end.</summary>
    public static string Name(string name)
    {
        var text = new StringInfo(SafeText.ForTerminal(name));
        int length = text.LengthInTextElements,
            half = LongestName / 2 - 1;
        return length <= LongestName
            ? text.String
            : $"{text.SubstringByTextElements(0, half)}..{text.SubstringByTextElements(length - half)}";
    }

    public static string List(IReadOnlyList<string> items, int most) =>
        string.Join(", ", items.Take(most).Select(Name))
        + (items.Count > most ? $" and {items.Count - most:N0} more" : "");

    /// <summary>What is known about a point, in a sentence.</summary>
    public static string Verdict(SolveReport point, Loss loss)
    {
        if (point.Status != SolveStatus.Converged)
            return $"stopped short ({Names.Of(point.Status)}): this is the best point found, with no certificate";
        string local = loss.IsConvex ? "a minimum" : "the best found, a local minimum";
        return "converged: "
            + point.Certificate.Kind switch
            {
                CertificateKind.Convex => "the global minimum to within the tolerance, since the loss is convex",
                CertificateKind.Strong => $"{local}: no slope or downward curve is left (strong certificate)",
                CertificateKind.StrongStar =>
                    $"{local} by the proximal residual and scaled curvature (strong-star certificate)",
                CertificateKind.Weak => $"{local} once tiny entries count as 0 (weak certificate)",
                _ => $"a stationary point, with no certificate{(loss.IsConvex ? "" : ": it may be a saddle")}",
            };
    }

    /// <summary>The objective, and the residual that the method holds to the tolerance.</summary>
    public static string Evidence(SolveReport point, Method method)
    {
        (string name, double residual) = method switch
        {
            Method.Pgn2cm => ("weak residual", point.Residuals.Weak),
            Method.Hpgncm => ("proximal residual", point.Residuals.Proximal),
            _ => ("residual", point.Residuals.Subgradient),
        };
        return $"{Number(point.Objective, 10)}, with {name} {Number(residual, 2)} (tolerance {Number(point.Tolerance, 2)})";
    }

    public static string Work(long steps, WorkCounts work) =>
        $"{Count(steps, "step")}, {Count(work.OperatorProducts, "operator product")}, {Count(work.Gradients, "gradient")}, {Count(work.HessianVectors, "Hessian-vector product")}";

    public static string Advice(SolveStatus status) =>
        status switch
        {
            SolveStatus.IterationLimit => "Raise --max-iterations or --tolerance.",
            SolveStatus.TimeLimit => "Raise --time-limit.",
            SolveStatus.Cancelled => "The result is the best reached before the interruption.",
            SolveStatus.Stalled => "No step gains more than rounding noise: try a larger --tolerance.",
            SolveStatus.NonFinite =>
                "The objective or a derivative overflowed: check the scale of the data and of the start.",
            SolveStatus.Unbounded =>
                "No finite minimiser exists, as with separable labels: use a positive lambda, and penalise every column.",
            _ => "",
        };
}
