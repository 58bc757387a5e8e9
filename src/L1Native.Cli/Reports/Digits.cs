namespace L1Native.Cli;

/// <summary>The significant digits that each kind of number gets in summaries and plots.</summary>
internal static class Digits
{
    /// <summary>Residuals, tolerances and standard errors, of which only the size matters.</summary>
    public const int Error = 2;

    /// <summary>Times, sizes, ratios and estimates.</summary>
    public const int Rough = 3;

    /// <summary>Scores and importances, which a reader compares with each other.</summary>
    public const int Score = 4;

    /// <summary>Coefficients and lambdas, which a reader may copy.</summary>
    public const int Usual = 6;

    /// <summary>Objectives in a table, where neighbours differ late.</summary>
    public const int ListedObjective = 8;

    /// <summary>A final objective, which a reader may compare with another solver's.</summary>
    public const int Objective = 10;
}
