namespace L1Native.Cli;

/// <summary>The curve of each spline or polynomial that a fit has kept, with a line for each class.</summary>
internal static class CurvePanels
{
    /// <summary>Twelve rows of panels. A taller picture would be of no use, and can exceed what a viewer opens.</summary>
    private const int MostCurves = 33;

    public static IEnumerable<Panel> Of(RegressionModel model, KeptTerm[] kept, Terms terms) =>
        kept.Select(term => term.Term)
            .Where(term => term.Argument is not null)
            .Take(MostCurves)
            .Select(term => Draw(term, model, terms));

    private static Panel Draw(FeatureTerm term, RegressionModel model, Terms terms)
    {
        var lines = new List<Series>();
        for (int place = 0; place < model.Intercepts.Length; place++)
        {
            ReadOnlySpan<double> coefficients = model.Coefficients[(place * model.Columns)..][term.Features];
            if (!coefficients.ContainsAnyExcept(0.0))
                continue;

            (double X, double Y)[] curve = term.Curve(coefficients);
            string? label = terms.Classes.Length > 0 ? Words.Name(terms.Classes[place]) : null;
            var colour = (Colour)(place % (int)Colour.Faint);
            lines.Add(
                new Series(
                    label,
                    Mark.Line,
                    colour,
                    [.. curve.Select(point => point.X)],
                    [.. curve.Select(point => point.Y)]
                )
            );
        }

        return new Panel(
            Words.Name(term.Name),
            new Axis(Words.Name(term.Argument!)),
            new Axis("Part of the linear prediction"),
            lines
        );
    }
}
