namespace L1Native.Cli;

/// <summary>
/// A fit's residuals or, for labels, whose residuals show little, how well its probabilities part them.
/// </summary>
internal sealed class FittedPanel
{
    /// <summary>More dots would only darken the cloud, and swell an SVG.</summary>
    private const int MostDots = 4000;

    /// <summary>More bins show finer detail, and more noise.</summary>
    private const int Bins = 20;

    private readonly double[] target;
    private readonly double[] fitted;

    /// <summary>The rows that took part in the fit: those with some weight.</summary>
    private readonly int[] rows;

    private FittedPanel(DataSet data, RegressionModel model)
    {
        target = data.Target.ToArray();
        fitted = new double[data.Features.Rows];
        model.Predict(data.Features, fitted, data.Offsets.GetValueOrDefault().Span);
        rows = [.. Enumerable.Range(0, fitted.Length).Where(row => HasWeight(data, row))];
    }

    public static Panel Of(DataSet data, FitResult fit)
    {
        var panel = new FittedPanel(data, fit.Model);
        if (data.Schema.Labels is [string negative, string positive])
            return panel.Probabilities(negative, positive);
        return panel.Residuals([.. fit.Outliers]);
    }

    private static bool HasWeight(DataSet data, int row) => data.Weights is not { } weights || weights.Span[row] > 0;

    private Panel Residuals(int[] outliers)
    {
        Series ordinary = ResidualsOf([.. rows.Except(outliers)], label: null, Mark.Dots, Colour.Blue);
        Series discounted = ResidualsOf(outliers, Words.Count(outliers.Length, "outlier"), Mark.Crosses, Colour.Red);

        string title = rows.Length > MostDots ? "Residuals of a sample of the rows" : "Residuals";
        return new Panel(
            title,
            new Axis("Fitted value"),
            new Axis("Target minus fitted value"),
            [ordinary, discounted]
        );
    }

    private Series ResidualsOf(int[] chosen, string? label, Mark mark, Colour colour)
    {
        int[] sample = EvenSample(chosen);
        double[] values = [.. sample.Select(row => fitted[row])];
        double[] residuals = [.. sample.Select(row => target[row] - fitted[row])];
        return new Series(label, mark, colour, values, residuals);
    }

    private static int[] EvenSample(int[] all)
    {
        if (all.Length <= MostDots)
            return all;
        return [.. Enumerable.Range(0, MostDots).Select(k => all[(long)k * all.Length / MostDots])];
    }

    private Panel Probabilities(string negative, string positive) =>
        new(
            "Fitted probabilities",
            new Axis($"Probability of label {Words.Name(positive)}"),
            new Axis("Rows"),
            [Histogram(negative, code: 0, Colour.Blue), Histogram(positive, code: 1, Colour.Orange)]
        );

    /// <summary>The outline of the histogram of one label's rows, which runs along the top of each bin.</summary>
    private Series Histogram(string label, int code, Colour colour)
    {
        int[] counts = CountByProbability(code);
        var edges = new List<double>();
        var heights = new List<double>();
        for (int bin = 0; bin < Bins; bin++)
        {
            edges.AddRange((double)bin / Bins, (double)(bin + 1) / Bins);
            heights.AddRange(counts[bin], counts[bin]);
        }

        return new Series($"rows labelled {Words.Name(label)}", Mark.Line, colour, [.. edges], [.. heights]);
    }

    private int[] CountByProbability(int code)
    {
        int[] counts = new int[Bins];
        foreach (int row in rows)
        {
            if (target[row] != code || !double.IsFinite(fitted[row]))
                continue;

            int bin = Math.Min(Bins - 1, (int)(fitted[row] * Bins));
            counts[bin]++;
        }

        return counts;
    }
}
