namespace L1Native;

/// <summary>Checks the options that change the penalty, and refuses the combinations that are not supported.</summary>
internal static class PenaltyRules
{
    private const double DefaultMcpConcavity = 3;
    private const double DefaultScadConcavity = 3.7;

    public static double ConcavityOf(FitOptions options) =>
        options.Concavity ?? (options.Shape == PenaltyShape.Mcp ? DefaultMcpConcavity : DefaultScadConcavity);

    public static void Validate(FitOptions options, int columns)
    {
        ValidateShape(options);
        options.ValidateGroups(columns);
        Require.That(
            options.Groups.IsEmpty || options.Shape == PenaltyShape.L1,
            "Groups cannot be combined with MCP or SCAD."
        );
        Require.Value(options.Relax is >= 0 and <= 1, options.Relax, "The relaxed fit's share", "from 0 to 1");
        Require.That(
            !options.ChooseRelax || options.Relax == 1,
            "Give the relaxed fit's share or let it be chosen, not both."
        );
        Require.That(
            !options.ChooseRelax || !options.HasSingleLambda,
            "Only cross-validation can choose how far to relax: give the share, or leave lambda out."
        );
    }

    private static void ValidateShape(FitOptions options)
    {
        Require.That(
            options.Shape is PenaltyShape.L1 or PenaltyShape.Mcp or PenaltyShape.Scad,
            "The shape is none of L1, Mcp and Scad."
        );
        double concavity = ConcavityOf(options);
        if (options.Shape == PenaltyShape.Mcp)
            Require.Value(
                concavity is > 1 and < double.PositiveInfinity,
                concavity,
                "MCP's concavity",
                "finite and above 1"
            );
        if (options.Shape == PenaltyShape.Scad)
            Require.Value(
                concavity is > 2 and < double.PositiveInfinity,
                concavity,
                "SCAD's concavity",
                "finite and above 2"
            );
    }
}
