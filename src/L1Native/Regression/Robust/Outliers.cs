namespace L1Native;

/// <summary>Finds the rows that a robust loss discounts.</summary>
internal static class Outliers
{
    /// <summary>A row is far if the clean rows' fit misses it by this many times their noise.</summary>
    private const double FarDeviations = 10;

    /// <summary>
    /// The share of the weight that far rows must hold before a fit that follows them earns a warning.
    /// </summary>
    private const double LeastCapturingShare = 0.02;

    /// <summary>Those of this rank's rows, at a model. Other losses have none.</summary>
    public static List<int> Find(Blend fitted)
    {
        RowLosses rows = fitted.Penalised.Response.Rows;
        if (!rows.Loss.IsRobust)
            return [];

        ReadOnlySpan<double> predictions = fitted.Predictions();
        double limit = RowStatistics.OutlierDeviations * rows.Loss.NoiseScale;
        var outliers = new List<int>();
        for (int i = 0; i < rows.Count; i++)
        {
            if (rows.Weights[i] > 0 && Math.Abs(rows.Targets[i] - predictions[i]) > limit)
                outliers.Add(i);
        }

        return outliers;
    }

    /// <summary>Each row's slope, over the slope that it would have under least squares.</summary>
    public static double[] Weigh(Blend fitted)
    {
        RowLosses rows = fitted.Penalised.Response.Rows;
        if (!rows.Loss.IsRobust)
            return [];

        ReadOnlySpan<double> predictions = fitted.Predictions();
        double[] weights = new double[rows.Count];
        using var curvatures = new Scratch(rows.Count);
        rows.Differentiate(predictions, weights, curvatures.Span);
        for (int i = 0; i < rows.Count; i++)
        {
            double ofSquares = rows.Weights[i] * rows.Loss.CurvatureScale * (predictions[i] - rows.Targets[i]);
            weights[i] = ofSquares == 0 ? Math.Sign(rows.Weights[i]) : Math.Clamp(weights[i] / ofSquares, 0, 1);
        }

        return weights;
    }

    /// <summary>Warns if the model follows rows that lie far from the clean rows' fit.</summary>
    public static string[] WarnOfCapture(Blend fitted, CleanRows? clean)
    {
        if (clean is null)
            return [];

        FitJob job = fitted.Penalised.Job;
        double[] captors = new double[job.Matrix.Rows];
        for (int i = 0; i < captors.Length; i++)
        {
            bool isFollowed = Math.Abs(job.Targets[i] - fitted.PredictionOf(i)) < clean.Misfits[i] / FarDeviations;
            captors[i] = isFollowed && clean.Misfits[i] > FarDeviations * clean.Noise ? 1 : 0;
        }

        if (job.Statistics.Mean(captors) < LeastCapturingShare)
            return [];

        return ["A few rows that lie far from the rest seem to hold this fit. The tukey loss sets such rows aside."];
    }
}
