namespace L1Native.Cli;

/// <summary>The features that the half-samples chose most often, by name.</summary>
internal static class StabilityPanel
{
    /// <summary>Null if they chose none.</summary>
    public static Panel? Of(StabilityResult stability, RegressionModel model, IReadOnlyList<string> features)
    {
        double[] shares = stability.Shares.ToArray();
        int[] shown = [.. Ranking.Nonzeros(shares, column => shares[column]).Take(CoefficientPanel.MostTerms)];
        if (shown.Length == 0)
            return null;

        int[] kept = Ranking.KeptFeatures(model);
        Series BarOf(int column, int place) =>
            new(
                Label: null,
                Mark.Bar,
                kept.Contains(column) ? Colour.Blue : Colour.Grey,
                [0, shares[column]],
                [place, place]
            );

        string bound = Words.Number(stability.ExpectedFalseChoices(StudySummary.StableShare), Digits.Error);
        return new Panel(
            "Stability: the model's features are blue",
            new Axis($"Share of half-samples with it among the first {stability.Size}"),
            new Axis("", Reversed: true, Names: Array.ConvertAll(shown, column => Words.Name(features[column]))),
            [.. shown.Select(BarOf)]
        )
        {
            Guides = [new Guide($"at most {bound} false, on average", Colour.Red, StudySummary.StableShare)],
        };
    }
}
