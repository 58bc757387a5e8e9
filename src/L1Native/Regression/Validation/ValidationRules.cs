namespace L1Native;

/// <summary>Checks the options that change how lambda is chosen.</summary>
internal static class ValidationRules
{
    public static void Validate(FitOptions options)
    {
        Require.That(Enum.IsDefined(options.FoldScheme), "The fold scheme is none of ByRow, ByGroup and Forward.");
        Require.That(Enum.IsDefined(options.Select), "The choice of lambda is neither Best nor OneStandardError.");
        Require.That(
            options.FoldScheme != FoldScheme.Forward || options.FoldIndices.IsEmpty,
            "Forward folds follow the order of the rows, so they take no list of folds."
        );
        if (options.Score is not Score score)
            return;

        Require.That(
            score is RowMeanScore || options.Reducer is not { Size: > 1 },
            $"The {score.Name} score needs a fold's rows together, so it cannot be measured across ranks."
        );
    }
}
