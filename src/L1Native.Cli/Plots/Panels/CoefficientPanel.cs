namespace L1Native.Cli;

/// <summary>The largest effects of a model, by name.</summary>
internal static class CoefficientPanel
{
    /// <summary>More names would overlap.</summary>
    public const int MostTerms = 20;

    /// <summary>For a plot that would otherwise have nothing to show.</summary>
    public static Panel Empty { get; } = new("The model has no coefficients", new Axis(""), new Axis(""), []);

    /// <summary>Null if the model has none.</summary>
    public static Panel? Of(FitResult fit, Terms terms)
    {
        double EffectOf(int term) => fit.Model.Coefficients[term] * fit.ColumnDeviations.Span[terms.FeatureOf(term)];
        Series BarOf(int term, int place) =>
            new(
                Label: null,
                Mark.Bar,
                EffectOf(term) > 0 ? Colour.Blue : Colour.Orange,
                [0, EffectOf(term)],
                [place, place]
            );

        int[] shown = [.. Ranking.Nonzeros(fit.Model.Coefficients, term => Math.Abs(EffectOf(term))).Take(MostTerms)];
        if (shown.Length == 0)
            return null;

        string title =
            shown.Length < fit.Nonzeros
                ? $"The {shown.Length} largest of {fit.Nonzeros:N0} coefficients"
                : "Coefficients";
        var names = new Axis(
            "",
            Reversed: true,
            Names: Array.ConvertAll(shown, term => Words.Name(terms.NameOf(term)))
        );
        return new Panel(title, new Axis("Effect of one standard deviation"), names, [.. shown.Select(BarOf)]);
    }
}
