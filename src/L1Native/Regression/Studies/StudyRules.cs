namespace L1Native;

/// <summary>Checks the options that fit a job again on parts of its rows.</summary>
internal static class StudyRules
{
    /// <summary>A count beyond this is taken for a mistake.</summary>
    private const int MostHalfSamples = 1_000_000;

    public static void Validate(FitOptions options, int columns)
    {
        ValidateL1Ratios(options);
        ValidateStability(options, columns);
        if (options.Holdout is double share)
            Require.Value(share is > 0 and < 1, share, "The holdout's share", "between 0 and 1");

        Require.That(
            options.Holdout is null || options.Reducer is not { Size: > 1 },
            "A holdout needs its rows together, so it cannot be scored across ranks: use a nested score."
        );
        Require.That(
            !options.Nested || !options.HasSingleLambda,
            "A nested score judges how cross-validation chooses lambda, so it takes no given lambda: use a holdout."
        );
        Require.That(
            options.Checkpoint is null || options is { L1Ratios.IsEmpty: true, Nested: false, Stability: null },
            "A checkpoint keeps one curve, so it cannot serve a list of l1 ratios, a nested score or stability."
        );
    }

    /// <summary>Refuses them all, in a message that starts with the given words.</summary>
    public static void RequireNone(FitOptions options, string refusal)
    {
        string? name = options switch
        {
            { L1Ratios.IsEmpty: false } => "a list of l1 ratios",
            { Nested: true } => "a nested score",
            { Holdout: not null } => "a holdout",
            { Stability: not null } or { StabilitySize: not null } => "stability selection",
            { KeepPredictions: true } => "out-of-fold predictions",
            _ => null,
        };
        Require.That(name is null, $"{refusal} {name}.");
    }

    private static void ValidateL1Ratios(FitOptions options)
    {
        double[] ratios = options.L1Ratios.ToArray();
        if (ratios.Length == 0)
            return;

        foreach (double ratio in ratios)
            Require.Value(ratio is >= 0 and <= 1, ratio, "Each l1 ratio", "from 0 to 1");
        Require.That(ratios.Distinct().Count() == ratios.Length, "The list of l1 ratios has one of them twice.");
        Require.That(options.L1Ratio == 1, "Give the l1 ratio or a list of them, not both.");
        Require.That(
            !options.HasSingleLambda,
            "Only cross-validation can choose among l1 ratios: give one, or leave lambda out."
        );
    }

    private static void ValidateStability(FitOptions options, int columns)
    {
        if (options.Stability is not int count)
        {
            Require.That(options.StabilitySize is null, "A size for stability selection needs its half-samples.");
            return;
        }

        Require.Value(count is >= 2 and <= MostHalfSamples, count, "The number of half-samples", "from 2 to 1,000,000");
        Require.That(
            options.L1Ratio > 0 && !options.L1Ratios.Span.Contains(0),
            "Ridge keeps every feature, so stability selection needs an l1 ratio above 0."
        );
        if (options.StabilitySize is int size)
        {
            string rule = "at least 1, and under the number of features";
            Require.Value(size >= 1 && size < columns, size, "The size for stability selection", rule);
        }
    }
}
