namespace L1Native.Cli;

/// <summary>The curve of each spline or polynomial that a fit has kept, with a line for each class and each level that it is multiplied by.</summary>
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
            foreach (
                (string name, double[] x, double[] y) in term.Curves(
                    model.Coefficients[(place * model.Columns)..][term.Features]
                )
            )
            {
                string label = terms.InClass(place, name).TrimEnd(':', ' ');
                lines.Add(new Series(label == "" ? null : Words.Name(label), Mark.Line, Colour.Faint, x, y));
            }
        }

        // The lines that span the most get the colours and the legend.
        lines =
        [
            .. lines
                .OrderByDescending(line => line.Y.Max() - line.Y.Min())
                .Select(
                    (line, rank) =>
                        rank < (int)Colour.Faint ? line with { Colour = (Colour)rank } : line with { Label = null }
                ),
        ];
        return new Panel(
            Words.Name(term.Name),
            new Axis(Words.Name(term.Argument!)),
            new Axis("Part of the linear prediction"),
            lines
        );
    }
}
