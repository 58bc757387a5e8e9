namespace L1Native.Cli;

/// <summary>
/// How a cross-validation's scores are shown to people. The default score is the mean loss, and is shown as the
/// deviance, which is what predict and other packages give.
/// </summary>
internal sealed record ScoreScale(string Name, double Factor = 1, double Least = 0)
{
    public static ScoreScale Of(FitResult fit, Score? score) =>
        score?.Name switch
        {
            "mse" => new("mean squared error"),
            "mae" => new("mean absolute error"),
            "auc" => new("area under the ROC curve"),
            "error" => new("error rate"),
            string name => new(name),
            null => new(
                fit.RobustWeights.IsEmpty ? "deviance" : "clipped deviance",
                2,
                fit.CrossValidation?.LeastLoss ?? 0
            ),
        };

    public double ScoreOf(CrossValidationPoint point) => Factor * (point.Score - Least);

    public double ErrorOf(CrossValidationPoint point) => Factor * point.StandardError;

    public string Describe(CrossValidationPoint point) =>
        $"{Name} {Words.Number(ScoreOf(point), Digits.Score)} +/- {Words.Number(ErrorOf(point), Digits.Rough)}";
}
