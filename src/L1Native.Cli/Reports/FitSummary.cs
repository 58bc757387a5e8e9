namespace L1Native.Cli;

/// <summary>A fit as text: its coefficients, and then what a reader needs to judge them.</summary>
internal sealed class FitSummary(Regression regression, FitResult fit, Outlier[] outliers, KeptTerm[] keptTerms)
{
    /// <summary>The length of the bar beside the most important feature.</summary>
    private const int BarCells = 20;

    private readonly Terms terms = new(regression.Data.Schema, fit.Model);

    private Loss Loss => fit.Model.Loss;

    private bool IsSparserChosen => regression.Options.Select == LambdaChoice.OneStandardError;

    public void Write(TextWriter output)
    {
        output.WriteLine($"{regression.Heading()}\n");
        if (keptTerms.Any(term => term.Width > 1))
            WriteTerms(output);
        WriteCoefficients(output);
        output.WriteLine();
        WriteFacts(output);
    }

    private void WriteTerms(TextWriter output)
    {
        var table = TextTable.WithHeadings(
            Column.Left("Term"),
            Column.Right("Features"),
            Column.Right("Importance"),
            Column.Left("")
        );
        foreach (KeptTerm term in keptTerms.Take(regression.Top))
        {
            table.Add(
                Words.Name(term.Term.Name),
                $"{term.Kept:N0} of {term.Width:N0}",
                Words.Number(term.Importance, Digits.Score),
                Bar(term.Importance / keptTerms[0].Importance)
            );
        }

        table.Write(output);
        WriteRest(output, keptTerms.Length);
        output.WriteLine();
    }

    private void WriteRest(TextWriter output, int count)
    {
        if (count > regression.Top)
            output.WriteLine($"  and {count - regression.Top:N0} more: {SolveWords.SeeTheRest}");
    }

    private void WriteCoefficients(TextWriter output)
    {
        int[] ranked = Ranking.Nonzeros(fit.Model.Coefficients, Importance);
        int shown = Math.Min(ranked.Length, regression.Top);

        var table = TextTable.WithHeadings(
            Column.Left("Feature"),
            Column.Right("Coefficient"),
            Column.Right("Importance"),
            Column.Left("")
        );
        foreach (int feature in ranked.AsSpan(0, shown))
        {
            table.Add(
                Words.Name(terms.NameOf(feature)),
                Words.Number(fit.Model.Coefficients[feature]),
                Words.Number(Importance(feature), Digits.Score),
                Bar(Importance(feature) / Importance(ranked[0]))
            );
        }

        bool hasIntercepts = regression.Options.Intercept && Loss.Ties is null;
        for (
            int place = 0;
            hasIntercepts && place < Math.Min(fit.Model.Intercepts.Length, Math.Max(1, regression.Top));
            place++
        )
            table.Add(Words.Name(terms.InClass(place, Names.Intercept)), Words.Number(fit.Model.Intercepts[place]));
        table.Write(output);
        WriteRest(output, ranked.Length);
    }

    private double Importance(int feature) =>
        Math.Abs(fit.Model.Coefficients[feature]) * fit.ColumnDeviations.Span[terms.FeatureOf(feature)];

    /// <summary>A share that is not a number gets no bar.</summary>
    private static string Bar(double share) =>
        share is > 0 and <= 1 ? new string('#', (int)Math.Round(BarCells * share)) : "";

    private void WriteFacts(TextWriter output)
    {
        var facts = TextTable.OfFacts();
        if (regression.Data.Schema.Formula is not null)
            facts.Add("Terms", $"{keptTerms.Length:N0} of {regression.Data.Schema.Terms.Count:N0} kept");
        facts.Add("Features", KeptFeatures());
        if (regression.Groups is FeatureGroups groups)
            facts.Add("Groups", KeptGroups(groups));
        if (fit.Relax != 1 || regression.Options.ChooseRelax)
            facts.Add("Relaxed", Blend());
        regression.DescribeLoss(facts, Loss);

        if (fit.CrossValidation is { } validation)
        {
            DescribeChosenLambda(facts, validation);
            if (!IsSparserChosen)
                facts.Add("Sparser", SparserChoice(validation));
            facts.Add("Fit", TrainingQuality());
            facts.Add("Held out", HeldOutQuality(validation));
            facts.Add("", "this score is optimistic, since the same folds chose lambda: judge the model on new rows");
        }
        else
        {
            facts.Add("Lambda", GivenLambda());
            facts.Add("Fit", TrainingQuality());
        }

        bool discountsOutliers = !fit.RobustWeights.IsEmpty;
        if (discountsOutliers)
            facts.Add("Outliers", OutlierPlaces());

        string subject = fit.Relax == 1 ? "" : ", before relaxing";
        facts.Add("Objective", SolveWords.Evidence(fit, regression.Options.Method) + subject);
        facts.AddGap(fit, regression.Options);
        facts.Add("Result", SolveWords.Verdict(fit, regression.IsConvex));
        facts.Write(output);
    }

    private string KeptFeatures()
    {
        int used = Ranking.Nonzeros(fit.Model.Coefficients, Importance).DistinctBy(terms.FeatureOf).Count();
        string kept = $"{used:N0} of {regression.Features.Count:N0} kept";
        return fit.Nonzeros > 0 ? $"{kept}; importance is the effect of one standard deviation" : kept;
    }

    /// <summary>The groups in the model, in the order of their most important features.</summary>
    private string KeptGroups(FeatureGroups groups)
    {
        string[] kept =
        [
            .. Ranking
                .Nonzeros(fit.Model.Coefficients, Importance)
                .Select(terms.FeatureOf)
                .Select(groups.NameOf)
                .Distinct(),
        ];
        string count = $"{kept.Length:N0} of {groups.Names.Length:N0} kept";
        return kept.Length == 0 ? count : $"{count}: {Words.List(kept, regression.Top)}";
    }

    private string Blend()
    {
        string origin = regression.Options.ChooseRelax ? ", as cross-validation chose" : "";
        string refit = $"{Words.Number(1 - fit.Relax)} of its unpenalised refit";
        return $"{Words.Number(fit.Relax)} of the penalised fit and {refit}{origin}";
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
        string choice = $"--lambda {Words.Number(sparser.Lambda)}{relax}";
        return $"{choice} scores within one standard error, with about {features}";
    }

    private string TrainingQuality()
    {
        // An empty model's share can be rounding of either sign.
        const int Decimals = 10;
        double explained = Math.Round(fit.ExplainedDeviance, Decimals) + 0.0;
        string percent = Words.Percent(explained, decimals: 1);
        if (regression.Options.PenaltyFactors.Span.Contains(0))
            return $"on these rows, the other columns explain {percent} of the deviance that the forced ones leave";
        if (Loss == Loss.Squared)
            return $"R-squared {explained:F4} on these rows";
        return $"{percent} of the deviance explained on these rows";
    }

    private string HeldOutQuality(CrossValidationResult validation)
    {
        CrossValidationPoint chosen = PointAt(validation, fit.Lambda);
        var scale = ScoreScale.Of(fit, regression.Options.Score);
        string score = Words.Number(scale.ScoreOf(chosen), Digits.Score);
        string quality = $"{scale.Name} {score} +/- {Words.Number(scale.ErrorOf(chosen), Digits.Rough)}";
        if (Loss != Loss.Squared || regression.Options.Score is not null)
            return quality;

        return $"{quality}, a root mean square error of {Words.Number(Math.Sqrt(scale.ScoreOf(chosen)), Digits.Score)}";
    }

    private string OutlierPlaces()
    {
        if (outliers.Length == 0)
            return "none";

        string unit = Words.Plural(outliers.Length, outliers[0].Line is null ? "row" : "line");
        string places = Words.List(Array.ConvertAll(outliers, outlier => outlier.ToString()), regression.Top);
        return $"{Words.Count(outliers.Length, "row")} discounted, at the file's {unit} {places}";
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
