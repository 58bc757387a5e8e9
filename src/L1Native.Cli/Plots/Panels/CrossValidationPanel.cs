namespace L1Native.Cli;

/// <summary>The held-out score against lambda, with the two lambdas worth choosing.</summary>
internal static class CrossValidationPanel
{
    public static Panel Of(CrossValidationResult validation, ScoreScale scale)
    {
        double[] lambdas = [.. validation.Points.Select(point => point.Lambda)];
        double[] scores = [.. validation.Points.Select(scale.ScoreOf)];
        double[] errors = [.. validation.Points.Select(scale.ErrorOf)];
        var curve = new Series(Label: null, Mark.LineAndDots, Colour.Blue, lambdas, scores) { Errors = errors };

        Guide best = GuideAt(validation.BestLambda, "best", Colour.Orange);
        Guide sparser = GuideAt(validation.OneStandardErrorLambda, "within one standard error", Colour.Green);

        string title = $"{validation.Folds}-fold cross-validation";
        var scoreAxis = new Axis($"Held-out {scale.Name}");
        return new Panel(title, Axis.Lambda, scoreAxis, [curve])
        {
            Guides = [best, sparser],
            Nonzeros = [.. validation.Points.Select(point => (point.Lambda, point.Nonzeros))],
        };
    }

    private static Guide GuideAt(double lambda, string name, Colour colour) =>
        new($"{name}: {Words.Number(lambda, Digits.Rough)}", colour, lambda);
}
