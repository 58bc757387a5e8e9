namespace L1Native.Cli;

/// <summary>
/// How well out-of-fold probabilities rank the rows, and how well they match the truth. Each class is set against the
/// rest.
/// </summary>
internal sealed class ClassPanels
{
    /// <summary>One for each colour of the palette.</summary>
    private const int MostClasses = 10;

    /// <summary>More bins show finer detail, and more noise.</summary>
    private const int Bins = 10;

    private static readonly Series Diagonal = new(Label: null, Mark.Line, Colour.Grey, [0, 1], [0, 1])
    {
        Dashed = true,
    };

    private readonly FittedRows rows;
    private readonly RegressionModel model;
    private readonly double[] chances;
    private readonly string[] labels;

    private ClassPanels(DataSet data, RegressionModel model, double[] chances)
    {
        this.model = model;
        this.chances = chances;
        rows = new FittedRows(data, isShown: row => !double.IsNaN(ChanceOf(row, place: 0)));
        IReadOnlyList<string> all = new SavedModel(model, data.Schema).Labels;
        labels = [.. (model.Classes.IsEmpty ? all.Skip(1) : all.Take(MostClasses)).Select(Words.Name)];
    }

    public static Panel[] Of(DataSet data, RegressionModel model, double[] chances)
    {
        var panels = new ClassPanels(data, model, chances);
        IEnumerable<int> places = Enumerable.Range(0, panels.labels.Length);
        return
        [
            new(
                "ROC curve on held-out rows",
                new Axis("False positive rate"),
                new Axis("True positive rate"),
                [Diagonal, .. places.Select(panels.Roc)]
            ),
            new(
                "Calibration on held-out rows",
                new Axis("Mean probability in each tenth of the rows"),
                new Axis("Observed share"),
                [Diagonal, .. places.Select(panels.Calibration)]
            ),
        ];
    }

    private double ChanceOf(int row, int place) => chances[row * model.Intercepts.Length + place];

    /// <summary>How much of a row is in a class, which for a proportion lies between 0 and 1.</summary>
    private double MembershipOf(int row, int place)
    {
        if (model.Classes.IsEmpty)
            return rows.TargetOf(row);
        return rows.TargetOf(row) == model.Classes[place] ? 1 : 0;
    }

    private Series Roc(int place)
    {
        List<(double False, double True)> sums = [(0, 0)];
        double area = 0;
        foreach (
            IGrouping<double, int> tied in rows
                .All.GroupBy(row => ChanceOf(row, place))
                .OrderByDescending(tied => tied.Key)
        )
        {
            double hits = tied.Sum(row => rows.WeightOf(row) * MembershipOf(row, place));
            double misses = tied.Sum(rows.WeightOf) - hits;
            area += misses * (sums[^1].True + hits / 2);
            sums.Add((sums[^1].False + misses, sums[^1].True + hits));
        }

        (double negatives, double positives) = sums[^1];
        (double False, double True)[] shown = FittedRows.Thin(sums);
        return new Series(
            $"{labels[place]}: area {area / (negatives * positives):F3}",
            Mark.Line,
            (Colour)place,
            Array.ConvertAll(shown, sum => sum.False / negatives),
            Array.ConvertAll(shown, sum => sum.True / positives)
        );
    }

    private Series Calibration(int place)
    {
        int[][] bins = rows.Quantiles(row => ChanceOf(row, place), Bins);
        double[] expected = Array.ConvertAll(bins, bin => rows.Mean(bin, row => ChanceOf(row, place)));
        double[] observed = Array.ConvertAll(bins, bin => rows.Mean(bin, row => MembershipOf(row, place)));
        return new Series(labels[place], Mark.LineAndDots, (Colour)place, expected, observed);
    }
}
