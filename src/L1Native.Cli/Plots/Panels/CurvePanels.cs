namespace L1Native.Cli;

/// <summary>
/// The curve of each spline or polynomial that a fit has kept, with a line for each class and for each level that it is
/// multiplied by.
/// </summary>
internal static class CurvePanels
{
    /// <summary>
    /// Twelve rows of panels. A taller picture would be of no use, and can exceed what a viewer opens.
    /// </summary>
    private const int MostCurves = 33;

    private const int Colours = (int)Colour.Faint;
    private const double DaysPerYear = 365.2425;

    public static IEnumerable<Panel> Of(RegressionModel model, KeptTerm[] kept, Terms terms) =>
        kept.Select(term => term.Term)
            .Where(term => term.Argument is not null)
            .Take(MostCurves)
            .Select(term => Draw(term, model, terms));

    private static Panel Draw(FeatureTerm term, RegressionModel model, Terms terms)
    {
        // Nobody can read days since 1970.
        bool isOfDays = term.Argument!.StartsWith("days(", StringComparison.Ordinal);
        double Shown(double x) => isOfDays ? DateTime.UnixEpoch.Year + x / DaysPerYear : x;

        var lines = new List<Series>();
        for (int place = 0; place < model.Intercepts.Length; place++)
        {
            ReadOnlySpan<double> coefficients = model.Coefficients[(place * model.Columns)..][term.Features];
            foreach ((string name, double[] x, double[] y) in term.Curves(coefficients))
            {
                string label = Words.Name(terms.InClass(place, name).TrimEnd(':', ' '));
                var colour = (Colour)((name == "" ? place : lines.Count) % Colours);
                lines.Add(new Series(label == "" ? null : label, Mark.Line, colour, Array.ConvertAll(x, Shown), y));
            }
        }

        var across = new Axis(Words.Name(term.Argument) + (isOfDays ? ", as a year" : ""));
        return new Panel(Words.Name(term.Name), across, new Axis("Part of the linear prediction"), FadeTheLeast(lines));
    }

    /// <summary>Of too many lines, those that span the most get the colours and the legend.</summary>
    private static List<Series> FadeTheLeast(List<Series> lines)
    {
        if (lines.Count <= Colours)
            return lines;

        Series Paint(Series line, int rank) =>
            rank < Colours ? line with { Colour = (Colour)rank } : line with { Colour = Colour.Faint, Label = null };
        return [.. lines.OrderByDescending(line => line.Y.Max() - line.Y.Min()).Select(Paint)];
    }
}
