namespace L1Native.Cli;

/// <summary>
/// The effects of features, or of their groups, against lambda. Those that matter most along the path are named, and
/// the next are faint.
/// </summary>
internal static class PathPanel
{
    /// <summary>One for each colour of the palette.</summary>
    private const int NamedLines = 10;

    /// <summary>More lines would only fill the background, and swell an SVG.</summary>
    private const int MostLines = 300;

    public static Panel Of(PathResult path, Terms terms, FeatureGroups? groups)
    {
        Dictionary<string, double>[] effects = [.. path.Points.Select(point => Effects(path, point, terms, groups))];
        string[] ranked = Rank(effects);
        double[] lambdas = [.. path.Points.Select(point => point.Lambda)];
        IEnumerable<Series> named = ranked
            .Take(NamedLines)
            .Select((line, rank) => Line(line, Words.Name(line), (Colour)rank));
        IEnumerable<Series> faint = ranked
            .Take(NamedLines..MostLines)
            .Select(line => Line(line, label: null, Colour.Faint));

        string title = "Coefficient path";
        if (ranked.Length > MostLines)
            title += $": {MostLines} of {ranked.Length:N0} {(groups is null ? "features" : "groups")}";

        // The named lines come last, to lie on top.
        var effectAxis = new Axis(groups is null ? "Effect of one standard deviation" : "Norm of a group's effects");
        return new Panel(title, Axis.Lambda, effectAxis, [.. faint, .. named])
        {
            Nonzeros = [.. path.Points.Select(point => (point.Lambda, (double)point.Nonzeros))],
        };

        Series Line(string line, string? label, Colour colour) =>
            new(
                label,
                Mark.Line,
                colour,
                lambdas,
                Array.ConvertAll(effects, atPoint => atPoint.GetValueOrDefault(line))
            );
    }

    /// <summary>
    /// The lines that ever leave 0, by their shares of each point's total effect, summed along the path.
    /// </summary>
    private static string[] Rank(Dictionary<string, double>[] effects)
    {
        var summedShares = new Dictionary<string, double>();
        foreach (Dictionary<string, double> atPoint in effects)
        {
            double total = atPoint.Values.Sum(Math.Abs);
            foreach ((string line, double effect) in atPoint)
                summedShares[line] = summedShares.GetValueOrDefault(line) + (total > 0 ? Math.Abs(effect) / total : 0);
        }

        return [.. summedShares.Keys.OrderByDescending(line => summedShares[line])];
    }

    /// <summary>
    /// What one standard deviation of each feature adds to the prediction, or each group's norm of that.
    /// </summary>
    private static Dictionary<string, double> Effects(
        PathResult path,
        PathPoint point,
        Terms terms,
        FeatureGroups? groups
    )
    {
        var effects = new Dictionary<string, double>();
        for (int k = 0; k < point.Indices.Length; k++)
        {
            int term = point.Indices.Span[k];
            double effect = point.Values.Span[k] * path.ColumnDeviations.Span[terms.FeatureOf(term)];
            string line = terms.EntrantOf(term, groups);
            effects[line] = groups is null ? effect : double.Hypot(effects.GetValueOrDefault(line), effect);
        }

        return effects;
    }
}
