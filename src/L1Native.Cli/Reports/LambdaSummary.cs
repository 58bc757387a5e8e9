namespace L1Native.Cli;

/// <summary>How a fit's lambda and l1 ratio were chosen, and how the folds scored them.</summary>
internal sealed class LambdaSummary(Regression regression, FitResult fit)
{
    private bool IsSparserChosen => regression.Options.Select == LambdaChoice.OneStandardError;

    public void DescribeChoice(TextTable facts)
    {
        if (fit.CrossValidation is not { } validation)
        {
            facts.Add("Lambda", GivenLambda());
            return;
        }

        if (validation.BestByL1Ratio.Count > 1)
            facts.Add("L1 ratio", ChosenRatio(validation));
        DescribeChosenLambda(facts, validation);
        if (!IsSparserChosen)
            facts.Add("Sparser", SparserChoice(validation));
    }

    public void DescribeScore(TextTable facts)
    {
        if (fit.CrossValidation is not { } validation)
            return;

        bool isJudged = fit.Nested is not null || fit.Holdout is not null;
        string advice = isJudged ? "" : ": use --nested or --holdout";
        facts.Add("Held out", HeldOutQuality(validation));
        facts.Add("", $"this score is optimistic, since the same folds chose lambda{advice}");
    }

    private string ChosenRatio(CrossValidationResult validation)
    {
        var scale = ScoreScale.Of(fit, regression.Options.Score);
        IEnumerable<string> scores = validation.BestByL1Ratio.Select(best =>
            $"{Words.Number(scale.ScoreOf(best.Value), Digits.Score)} at {Words.Number(best.Key)}"
        );
        return $"{Words.Number(fit.L1Ratio)}, the best on the same folds: {scale.Name} {string.Join(", ", scores)}";
    }

    private string LambdaAndShare()
    {
        string lambda = Words.Number(fit.Lambda);
        if (fit.LambdaMax > 0)
            return $"{lambda} ({Words.Number(fit.Lambda / fit.LambdaMax, Digits.Rough)} of lambdaMax)";
        return lambda;
    }

    private string GivenLambda() =>
        fit.LambdaMax == 0 ? $"{LambdaAndShare()}; no penalised feature explains anything" : LambdaAndShare();

    private void DescribeChosenLambda(TextTable facts, CrossValidationResult validation)
    {
        string rule = IsSparserChosen ? "the largest within one standard error of the best" : "the best";
        facts.Add("Lambda", $"{LambdaAndShare()}, {rule} in {validation.Folds}-fold cross-validation");

        // A default range goes on for as long as that helps, and the fit warns if it had to stop.
        bool isRangeGiven = regression.Options.MinRatio is not null || !regression.Options.Lambdas.IsEmpty;
        bool isSmallestTried = validation.Points.Count > 1 && validation.Points[^1].Lambda == fit.Lambda;
        if (validation.Status != SolveStatus.Converged)
            facts.Add(
                "",
                $"cross-validation {SolveWords.StoppedShort(validation.Status)}, so a better lambda may exist"
            );
        else if (isSmallestTried && isRangeGiven)
            facts.Add("", "it is the smallest tried, so a lower --min-ratio may do better");
    }

    private string SparserChoice(CrossValidationResult validation)
    {
        CrossValidationPoint sparser = PointAt(validation, validation.OneStandardErrorLambda);
        if (sparser.Lambda == fit.Lambda)
            return "no larger lambda scores within one standard error";

        string noun = fit.Model.Classes.IsEmpty ? "feature" : "coefficient";
        string features = Words.Count((long)Math.Round(sparser.Nonzeros), noun);
        string relax = sparser.Relax == 1 ? "" : $" --relax {Words.Number(sparser.Relax)}";
        string ratio = validation.BestByL1Ratio.Count > 1 ? $" --l1-ratio {Words.Number(fit.L1Ratio)}" : "";
        string choice = $"--lambda {Words.Number(sparser.Lambda)}{ratio}{relax}";
        return $"{choice} scores within one standard error, with about {features}";
    }

    private string HeldOutQuality(CrossValidationResult validation)
    {
        CrossValidationPoint chosen = PointAt(validation, fit.Lambda);
        var scale = ScoreScale.Of(fit, regression.Options.Score);
        string quality = scale.Describe(chosen);
        if (fit.Model.Loss != Loss.Squared || regression.Options.Score is not null)
            return quality;

        return $"{quality}, a root mean square error of {Words.Number(Math.Sqrt(scale.ScoreOf(chosen)), Digits.Score)}";
    }

    /// <summary>The point with this lambda, or else the last.</summary>
    private static CrossValidationPoint PointAt(CrossValidationResult validation, double lambda)
    {
        foreach (CrossValidationPoint point in validation.Points)
        {
            if (point.Lambda == lambda)
                return point;
        }

        return validation.Points[^1];
    }
}
