namespace L1Native.Tests.Penalties;

/// <summary>The penalties beyond the lasso, by name.</summary>
internal static class Variants
{
    public static readonly string[] Convex = ["non-negative", "box", "groups", "sparse-groups"];
    public static readonly string[] All = [.. Convex, "mcp", "scad", "bounded-mcp"];

    public static FitOptions With(this FitOptions options, string variant, int columns)
    {
        int[] labels = [.. Enumerable.Range(0, columns).Select(j => j % 7 == 6 ? -1 : j / 4)];
        double[] lower =
        [
            .. Enumerable.Range(0, columns).Select(j => j % 4 == 3 ? double.NegativeInfinity : -0.3 * (j % 3)),
        ];
        return variant switch
        {
            "non-negative" => options with { LowerBounds = new[] { 0.0 } },
            "box" => options with { LowerBounds = lower, UpperBounds = new[] { 0.11 } },
            "groups" => options with { Groups = labels },
            "sparse-groups" => options with { Groups = labels, GroupRatio = 0.4 },
            "mcp" => options with { Shape = PenaltyShape.Mcp },
            "scad" => options with { Shape = PenaltyShape.Scad, Concavity = 4.5 },
            "bounded-mcp" => options with
            {
                Shape = PenaltyShape.Mcp,
                LowerBounds = lower,
                UpperBounds = new[] { 2.0 },
            },
            "relaxed" => options with { Relax = 0.25 },
            _ => throw new ArgumentException($"No variant is called {variant}."),
        };
    }
}
