namespace L1Native.Cli;

/// <summary>A fit as text: its coefficients, and then what a reader needs to judge them.</summary>
internal sealed class FitSummary(
    Regression regression,
    FitResult fit,
    Outlier[] outliers,
    KeptTerm[] keptTerms,
    Totals? totals
)
{
    /// <summary>The length of the bar beside the most important feature.</summary>
    private const int BarCells = 20;

    private readonly Terms terms = new(regression.Data.Schema, fit.Model);
    private readonly StudySummary study = new(regression, fit);

    private Loss Loss => fit.Model.Loss;

    public void Write(TextWriter output)
    {
        output.WriteLine($"{regression.Heading()}\n");
        if (keptTerms.Any(term => term.Width > 1))
            WriteTerms(output);
        int[] ranked = Ranking.Nonzeros(fit.Model.Coefficients, Importance);
        WriteCoefficients(output, ranked);
        study.WriteIntervals(output, ranked);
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
        regression.WriteRest(output, keptTerms.Length);
        output.WriteLine();
    }

    private void WriteCoefficients(TextWriter output, int[] ranked)
    {
        string? ratio = Ratios.NameFor(Loss);
        var table = TextTable.WithHeadings([
            Column.Left("Feature"),
            Column.Right("Coefficient"),
            .. ratio is null ? [] : new[] { Column.Right(ratio) },
            .. fit.Stability is null ? [] : new[] { Column.Right("Stability") },
            Column.Right("Importance"),
            Column.Left(""),
        ]);
        foreach (int feature in ranked.Take(regression.Top))
        {
            List<string> cells = [Words.Name(terms.NameOf(feature)), Words.Number(fit.Model.Coefficients[feature])];
            if (ratio is not null)
                cells.Add(Ratios.Of(fit.Model.Coefficients[feature]));
            if (fit.Stability is { } stability)
                cells.Add(Words.Percent(stability.Shares.Span[terms.FeatureOf(feature)], decimals: 0));
            cells.Add(Words.Number(Importance(feature), Digits.Score));
            cells.Add(Bar(Importance(feature) / Importance(ranked[0])));
            table.Add([.. cells]);
        }

        bool hasIntercepts = regression.Options.Intercept && Loss.Ties is null;
        for (
            int place = 0;
            hasIntercepts && place < Math.Min(fit.Model.Intercepts.Length, Math.Max(1, regression.Top));
            place++
        )
            table.Add(Words.Name(terms.InClass(place, Names.Intercept)), Words.Number(fit.Model.Intercepts[place]));
        table.Write(output);
        regression.WriteRest(output, ranked.Length);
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

        var lambda = new LambdaSummary(regression, fit);
        lambda.DescribeChoice(facts);
        facts.Add("Fit", TrainingQuality());
        if (totals is { AreKnown: true })
            facts.Add("", totals.ToString());
        lambda.DescribeScore(facts);
        study.Describe(facts);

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
        int used = Ranking.KeptFeatures(fit.Model).Length;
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

    private string TrainingQuality()
    {
        // An empty model's share can be rounding of either sign.
        const int Decimals = 10;
        double explained = Math.Round(fit.ExplainedDeviance, Decimals) + 0.0;
        string percent = Words.Percent(explained, decimals: 1);
        string rows = regression.Options.Holdout is null ? "these rows" : "the training rows";
        if (regression.Options.PenaltyFactors.Span.Contains(0))
            return $"on {rows}, the other columns explain {percent} of the deviance that the forced ones leave";
        if (Loss == Loss.Squared)
            return $"R-squared {explained:F4} on {rows}";
        return $"{percent} of the deviance explained on {rows}";
    }

    private string OutlierPlaces()
    {
        if (outliers.Length == 0)
            return "none";

        string unit = Words.Plural(outliers.Length, outliers[0].Line is null ? "row" : "line");
        string places = Words.List(Array.ConvertAll(outliers, outlier => outlier.ToString()), regression.Top);
        return $"{Words.Count(outliers.Length, "row")} discounted, at the file's {unit} {places}";
    }
}
