namespace L1Native.Cli;

/// <summary>The pictures of fit and path.</summary>
internal static class RegressionPanels
{
    private const int MostDots = 4000,
        NamedLines = 10,
        MostLines = 300,
        Bins = 20;

    private static readonly Axis LambdaAxis = new("Lambda", Logarithmic: true, Reversed: true);

    public static Panel CrossValidation(CrossValidationResult validation)
    {
        IReadOnlyList<CrossValidationPoint> points = validation.Points;
        var curve = new Series(
            null,
            Mark.LineAndDots,
            0,
            [.. points.Select(point => point.Lambda)],
            [.. points.Select(point => point.Score)]
        )
        {
            Errors = [.. points.Select(point => point.StandardError)],
        };
        return new(
            $"{validation.Folds}-fold cross-validation",
            LambdaAxis,
            new("Held-out loss, with its standard error"),
            [curve]
        )
        {
            Guides =
            [
                ($"best: {Words.Number(validation.BestLambda, 3)}", validation.BestLambda),
                (
                    $"within one standard error: {Words.Number(validation.OneStandardErrorLambda, 3)}",
                    validation.OneStandardErrorLambda
                ),
            ],
        };
    }

    /// <summary>Residuals or, for labels, whose residuals show little, how well the probabilities part them.</summary>
    public static Panel Fitted(DataSet data, FitResult fit)
    {
        double[] fitted = new double[data.Features.Rows],
            target = data.Target.ToArray();
        fit.Model.Predict(data.Features, fitted, data.Offsets.GetValueOrDefault().Span);
        int[] rows =
        [
            .. Enumerable.Range(0, fitted.Length).Where(i => data.Weights is not { } weights || weights.Span[i] > 0),
        ];
        if (data.Schema.Labels is [_, _] labels)
        {
            return new(
                "Fitted probabilities",
                new($"Probability of label {Words.Name(labels[1])}"),
                new("Rows"),
                [
                    .. labels.Select(
                        (label, code) =>
                            Histogram(label, code, rows.Where(i => target[i] == code).Select(i => fitted[i]))
                    ),
                ]
            );
        }

        Series Residuals(string? label, Mark mark, int colour, int[] chosen)
        {
            chosen = Thin(chosen);
            return new(
                label,
                mark,
                colour,
                [.. chosen.Select(i => fitted[i])],
                [.. chosen.Select(i => target[i] - fitted[i])]
            );
        }

        return new(
            rows.Length > MostDots ? "Residuals of a sample of the rows" : "Residuals",
            new("Fitted value"),
            new("Target minus fitted value"),
            [
                Residuals(null, Mark.Dots, 0, [.. rows.Except(fit.Outliers)]),
                Residuals(Words.Count(fit.Outliers.Count, "outlier"), Mark.Crosses, 3, [.. fit.Outliers]),
            ]
        );
    }

    /// <summary>The lines that matter most along the whole path are named, and the next are grey.</summary>
    public static Panel Path(PathResult path, IReadOnlyList<string> features)
    {
        var weight = new Dictionary<int, double>();
        foreach (PathPoint point in path.Points)
        {
            double total = point.Indices.ToArray().Sum(j => Math.Abs(Effect(point, j)));
            foreach (int j in point.Indices.Span)
                weight[j] = weight.GetValueOrDefault(j) + (total > 0 ? Math.Abs(Effect(point, j)) / total : 0);
        }

        double[] lambdas = [.. path.Points.Select(point => point.Lambda)];
        Series[] lines =
        [
            .. weight
                .Keys.OrderByDescending(j => weight[j])
                .Take(MostLines)
                .Select(
                    (j, rank) =>
                        new Series(
                            rank < NamedLines ? Words.Name(features[j]) : null,
                            Mark.Line,
                            rank < NamedLines ? rank : Series.Grey,
                            lambdas,
                            [.. path.Points.Select(point => Effect(point, j))]
                        )
                ),
        ];
        return new(
            weight.Count > MostLines
                ? $"Coefficient path: {MostLines} of {weight.Count:N0} features"
                : "Coefficient path",
            LambdaAxis,
            new("Coefficient times its column's standard deviation"),
            [.. lines.Skip(NamedLines), .. lines.Take(NamedLines)]
        );

        double Effect(PathPoint point, int column) =>
            point.Indices.Span.BinarySearch(column) is >= 0 and int k
                ? point.Values.Span[k] * path.ColumnDeviations.Span[column]
                : 0;
    }

    private static int[] Thin(int[] rows) =>
        rows.Length <= MostDots
            ? rows
            : [.. Enumerable.Range(0, MostDots).Select(k => rows[(long)k * rows.Length / MostDots])];

    private static Series Histogram(string label, int colour, IEnumerable<double> probabilities)
    {
        double[] counts = new double[Bins];
        foreach (double probability in probabilities.Where(double.IsFinite))
            counts[Math.Min(Bins - 1, (int)(probability * Bins))]++;
        IEnumerable<int> corners = Enumerable.Range(0, 2 * Bins);
        return new(
            $"rows labelled {Words.Name(label)}",
            Mark.Line,
            colour,
            [.. corners.Select(k => (k + 1) / 2 / (double)Bins)],
            [.. corners.Select(k => counts[k / 2])]
        );
    }
}
