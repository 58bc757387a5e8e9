namespace L1Native.Cli;

/// <summary>How a solve ended, in words.</summary>
internal static class SolveWords
{
    /// <summary>Where to find what a summary's list leaves out.</summary>
    public const string SeeTheRest = "see --top, --json or --out";

    private const double DefaultGap = 1e-6;

    public static string StoppedShort(SolveStatus status) => $"stopped short ({Names.Of(status)})";

    /// <summary>What is known about a point, in a sentence.</summary>
    public static string Verdict(SolveReport point, bool isConvex)
    {
        if (point.Status != SolveStatus.Converged)
            return $"{StoppedShort(point.Status)}: this is the best point found, with no certificate";
        return $"converged: {Guarantee(point.Certificate.Kind, isConvex)}";
    }

    /// <summary>The objective, and the residual that the method holds to the tolerance.</summary>
    public static string Evidence(SolveReport point, Method method)
    {
        string objective = Words.Number(point.Objective, Digits.Objective);
        string tolerance = Words.Number(point.Tolerance, Digits.Error);
        return $"{objective}, with {StoppingResidual(point.Residuals, method)} (tolerance {tolerance})";
    }

    /// <summary>Adds what the duality gap proves, where there is one.</summary>
    public static void AddGap(this TextTable facts, SolveReport point, SolverOptions options)
    {
        if (point.DualityGap is not double gap || point.Status == SolveStatus.Unbounded)
            return;

        double relative = gap / Math.Abs(point.Objective);
        string share = point.Objective == 0 ? "" : $", or {Words.Number(relative, Digits.Error)} of its size";

        // A solve that stops on its gap accepts a wider one only where that is all rounding.
        bool stoppedOnGap =
            options is { Method: Method.Auto, Tolerance: null } && point.Certificate.Kind == CertificateKind.Convex;
        if (stoppedOnGap && relative > (options.GapTolerance ?? DefaultGap))
            share = ", which is all rounding";
        facts.Add("Proof", $"the objective is at most {Words.Number(gap, Digits.Error)} above the true minimum{share}");
    }

    public static string Work(long steps, WorkCounts work) =>
        string.Join(
            ", ",
            Words.Count(steps, "step"),
            Words.Count(work.OperatorProducts, "operator product"),
            Words.Count(work.Gradients, "gradient"),
            Words.Count(work.HessianVectors, "Hessian-vector product")
        );

    public static string Advice(SolveStatus status) =>
        status switch
        {
            SolveStatus.IterationLimit => "Raise --max-iterations or --tolerance.",
            SolveStatus.TimeLimit => "Raise --time-limit.",
            SolveStatus.Cancelled => "The result is the best reached before the interruption.",
            SolveStatus.Stalled =>
                "No step gains more than rounding noise: check the data's range, or try a larger --gap or --tolerance.",
            SolveStatus.NonFinite =>
                "The objective or a derivative overflowed: check the scale of the data and of the start.",
            SolveStatus.Unbounded => "No finite minimiser exists, as with separable labels: "
                + "use a positive lambda, penalise every column, and keep the l1 shape.",
            _ => "",
        };

    private static string Guarantee(CertificateKind certificate, bool isConvex)
    {
        string minimum = isConvex ? "a minimum" : "the best found, a local minimum";
        return certificate switch
        {
            CertificateKind.Convex => "the global minimum to within the tolerance, since the loss is convex",
            CertificateKind.Strong => $"{minimum}: no slope or downward curve is left (strong certificate)",
            CertificateKind.StrongStar =>
                $"{minimum} by the proximal residual and scaled curvature (strong-star certificate)",
            CertificateKind.Weak => $"{minimum} once tiny entries count as 0 (weak certificate)",
            _ when isConvex => "a stationary point, with no certificate",
            _ => "a stationary point, with no certificate: it may be a saddle",
        };
    }

    private static string StoppingResidual(Residuals residuals, Method method) =>
        method switch
        {
            Method.Pgn2cm => $"weak residual {Words.Number(residuals.Weak, Digits.Error)}",
            Method.Hpgncm => $"proximal residual {Words.Number(residuals.Proximal, Digits.Error)}",
            _ => $"residual {Words.Number(residuals.Subgradient, Digits.Error)}",
        };
}
