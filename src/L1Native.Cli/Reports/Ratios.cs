namespace L1Native.Cli;

/// <summary>What the exponential of a coefficient is: the factor by which one more unit multiplies something.</summary>
internal static class Ratios
{
    /// <summary>Null if it stands for no ratio.</summary>
    public static string? NameFor(Loss loss) =>
        loss switch
        {
            { Ties: not null } => "Hazard ratio",
            { Link: LinkFunction.Logit } => "Odds ratio",
            { Link: LinkFunction.Log } => loss.IsValidTarget(0) ? "Rate ratio" : "Mean ratio",
            _ => null,
        };

    public static string Of(double coefficient) => Words.Number(Math.Exp(coefficient), Digits.Score);
}
