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

        Loss loss = options.Loss;
        Require.That(score != Score.Auc || loss.HasTwoLabels, "The auc score needs the logistic loss.");
        Require.That(
            score != Score.ErrorRate || loss.HasTwoLabels || loss.HasClasses,
            "The error score needs the logistic loss, or the multinomial."
        );
        Require.That(score != Score.Concordance || loss.HasEvents, "The concordance score needs the cox loss.");
        Require.That(
            score is not RowMeanScore || !loss.HasEvents,
            $"The cox loss predicts no time, so it has no {score.Name} score: use concordance."
        );
        Require.That(
            score is RowMeanScore || options.Reducer is not { Size: > 1 },
            $"The {score.Name} score needs a fold's rows together, so it cannot be measured across ranks."
        );
    }
}
