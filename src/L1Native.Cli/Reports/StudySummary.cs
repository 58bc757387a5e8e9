namespace L1Native.Cli;

/// <summary>Whatever judged a fit, as text.</summary>
internal sealed class StudySummary(Regression regression, FitResult fit)
{
    /// <summary>A feature counts as stable from this share of the half-samples.</summary>
    public const double StableShare = 0.75;

    private readonly Terms terms = new(regression.Data.Schema, fit.Model);

    /// <summary>Lists the intervals in the order of the coefficients' places that are given.</summary>
    public void WriteIntervals(TextWriter output, int[] ranked)
    {
        if (fit.Holdout is not { Intervals.Count: > 0 } holdout)
            return;

        string? ratio = Ratios.NameFor(fit.Model.Loss);
        var table = TextTable.WithHeadings([
            Column.Left("Refit on the holdout"),
            Column.Right("Estimate"),
            Column.Right("95% interval"),
            .. ratio is null ? [] : new[] { Column.Right(ratio), Column.Right("95% interval") },
        ]);
        var byPlace = holdout.Intervals.ToDictionary(each => each.ClassPlace * fit.Model.Columns + each.Column);
        foreach (int place in ranked.Where(byPlace.ContainsKey).Take(regression.Top))
        {
            CoefficientInterval interval = byPlace[place];
            table.Add([
                Words.Name(terms.NameOf(place)),
                .. Cells(interval, value => Words.Number(value, Digits.Score)),
                .. ratio is null ? [] : Cells(interval, Ratios.Of),
            ]);
        }

        output.WriteLine();
        table.Write(output);
        regression.WriteRest(output, byPlace.Count);
    }

    public void Describe(TextTable facts)
    {
        if (fit.Nested is { } nested)
        {
            var scale = ScoreScale.Of(fit, regression.Options.Score) with { Least = LeastOf(nested) };
            string score = scale.Describe(new CrossValidationPoint(0, nested.Score, nested.StandardError, 0));
            facts.Add("Nested", $"{score}, with the whole choice repeated inside each fold");
        }

        if (fit.Holdout is { } holdout)
            DescribeHoldout(facts, holdout);
        if (fit.Stability is { } stability)
            DescribeStability(facts, stability);
    }

    private static string[] Cells(CoefficientInterval interval, Func<double, string> show) =>
        [show(interval.Estimate), $"{show(interval.Low)} to {show(interval.High)}"];

    private double LeastOf(NestedResult nested) => regression.Options.Score is null ? nested.LeastLoss : 0;

    private void DescribeHoldout(TextTable facts, HoldoutResult holdout)
    {
        string scores = Words.Scores(holdout.Scores.Select(score => (score.Key, score.Value)));
        facts.Add("Holdout", $"on {Words.Count(holdout.Rows.Count, "row")} that the fit never saw: {scores}");
        if (Totals.Of(fit.Model, regression.Data, holdout.Rows) is { AreKnown: true } totals)
            facts.Add("", totals.ToString());
        if (holdout.Intervals.Count == 0)
            return;

        facts.Add(
            "Intervals",
            "are for the unpenalised model of the kept features alone, and each misses 1 time in 20"
        );
        if (!fit.Model.Classes.IsEmpty)
            facts.Add("", "a class's estimate is measured from the mean over all classes");
    }

    private void DescribeStability(TextTable facts, StabilityResult stability)
    {
        double[] shares = stability.Shares.ToArray();
        int[] stable = [.. Ranking.Nonzeros(shares, column => shares[column]).Where(j => shares[j] >= StableShare)];
        string level = Words.Percent(StableShare, decimals: 0);
        string names = Words.List(Array.ConvertAll(stable, column => regression.Features[column]), regression.Top);
        facts.Add(
            "Stable",
            $"{Words.Count(stable.Length, "feature")} among the first {stability.Size} to enter in {level} or more of "
                + $"{regression.Options.Stability} half-samples{(stable.Length > 0 ? ": " : "")}{names}"
        );

        int[] kept = Ranking.KeptFeatures(fit.Model);
        string bound = Words.Number(stability.ExpectedFalseChoices(StableShare), Digits.Error);
        facts.Add("", $"on average, at most {bound} of such features are false choices");
        string common = $"{kept.Count(column => shares[column] > 0.5):N0} that most half-samples chose";
        facts.Add(
            "",
            $"the model's {kept.Length:N0} include {kept.Intersect(stable).Count():N0} of them, and {common}"
        );
        if (kept.Length > stability.Size && regression.Options.StabilitySize is null)
            facts.Add("", "a larger --stability-size lets more in, under a looser bound");
    }
}
