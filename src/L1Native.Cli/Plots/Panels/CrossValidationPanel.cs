namespace L1Native.Cli;

/// <summary>The held-out score against lambda, with the two lambdas worth choosing.</summary>
internal static class CrossValidationPanel
{
    public static Panel Of(CrossValidationResult validation, Score? score, Loss loss)
    {
        (string measure, double factor, double least) = UnitsOf(validation, score, loss);
        double[] lambdas = [.. validation.Points.Select(point => point.Lambda)];
        double[] scores = [.. validation.Points.Select(point => factor * (point.Score - least))];
        double[] errors = [.. validation.Points.Select(point => factor * point.StandardError)];
        var curve = new Series(Label: null, Mark.LineAndDots, Colour.Blue, lambdas, scores) { Errors = errors };

        Guide best = GuideAt(validation.BestLambda, "best", Colour.Orange);
        Guide sparser = GuideAt(validation.OneStandardErrorLambda, "within one standard error", Colour.Green);

        string title = $"{validation.Folds}-fold cross-validation";
        var scoreAxis = new Axis($"Held-out {measure}");
        return new Panel(title, Axis.Lambda, scoreAxis, [curve])
        {
            Guides = [best, sparser],
            Nonzeros = [.. validation.Points.Select(point => (point.Lambda, point.Nonzeros))],
        };
    }

    /// <summary>The default score is the mean loss, which is half of what other packages show.</summary>
    private static (string Name, double Factor, double Least) UnitsOf(
        CrossValidationResult validation,
        Score? score,
        Loss loss
    ) =>
        (score?.Name, loss.Name) switch
        {
            ("mse", _) => ("mean squared error", 1, 0),
            ("mae", _) => ("mean absolute error", 1, 0),
            ("auc", _) => ("area under the ROC curve", 1, 0),
            ("error", _) => ("error rate", 1, 0),
            (string name, _) => (name, 1, 0),
            (_, "squared") => ("mean squared error", 2, 0),
            (_, "huber" or "student-t" or "tukey") => ("robust loss", 1, 0),
            _ => ("deviance", 2, validation.LeastLoss),
        };

    private static Guide GuideAt(double lambda, string name, Colour colour) =>
        new($"{name}: {Words.Number(lambda, Digits.Rough)}", colour, lambda);
}
