namespace L1Native;

/// <summary>
/// Rows with a cell so far from the rest of its column that their predictions, when they are held out, outweigh all
/// others. The empty model would then win. The final fit sees such a cell, so every fold should train on it too.
/// </summary>
/// <param name="Folds">The folds, none of which holds these rows out.</param>
/// <param name="Cells">This process's far cells.</param>
/// <param name="Warning">It names them.</param>
internal sealed record FarRows(FoldAssignment Folds, List<Cell> Cells, string Warning)
{
    /// <summary>One fold dominates a score whose standard error passes this share of it.</summary>
    private const double DominantErrorShare = 0.25;

    /// <summary>
    /// A rise of under this many standard errors comes from one fold or a few, and not from overfitting.
    /// </summary>
    private const double LocalRiseErrors = 2;

    /// <summary>A smaller rise above the best score, as a share of it, spoils nothing.</summary>
    private const double LeastRiseShare = 0.1;

    /// <summary>A cell is far at this many of the training rows' deviations from their mean.</summary>
    private const double FarDeviations = 10;

    /// <summary>
    /// More far rows than this in one fold are a feature of the data, such as a trend, and no accident.
    /// </summary>
    private const int MostInFold = 3;

    /// <summary>Null unless the finished curve is spoilt, and far cells are to blame.</summary>
    public static FarRows? Find(CrossValidation validation)
    {
        if (FindSpoiltLambda(validation) is not double lambda)
            return null;

        FitJob job = validation.Job;
        var cells = new List<Cell>();
        try
        {
            for (int fold = 0; fold < validation.Folds.Count; fold++)
                cells.AddRange(FindInFold(validation, fold, lambda));
        }
        catch (InterruptedException)
        {
            job.Deadline.AcceptInterruption();
            return null;
        }

        if (!job.Ranks.Any(cells.Count > 0) || job.Deadline.HasPassed())
            return null;

        FoldAssignment folds = validation.Folds.NeverHoldingOut([.. cells.Select(cell => cell.Row)]);
        string warning =
            $"A value far from the rest of its column spoilt the held-out scores, at {job.NameCells(cells)}. "
            + "Cross-validation left each such row unscored. It still sways the model, so check it.";
        return folds.Count >= 2 ? new FarRows(folds, cells, warning) : null;
    }

    private static double? FindSpoiltLambda(CrossValidation validation)
    {
        List<CrossValidationPoint> curve = validation.Curve;
        CrossValidationPoint best = CrossValidationResult.Lowest(curve);
        foreach (CrossValidationPoint point in curve.Where(point => point.Lambda < best.Lambda))
        {
            double rise = point.Score - best.Score;
            bool isDominated = point.StandardError > DominantErrorShare * Math.Abs(point.Score - validation.LeastScore);
            bool hasRisen = rise > LeastRiseShare * Math.Abs(best.Score - validation.LeastScore);
            bool overflows = !double.IsFinite(point.Score + point.StandardError);
            if (overflows || (isDominated && hasRisen && rise < LocalRiseErrors * point.StandardError))
                return point.Lambda;
        }

        return null;
    }

    private static List<Cell> FindInFold(CrossValidation validation, int fold, double lambda)
    {
        FitJob job = validation.Job;
        var walker = new PathWalker(validation.Fitters.Create(fold));
        walker.Visit(lambda);
        job.Work.Add(walker.Fitter.Job.Work);
        RegressionModel model = walker.Fitter.Model().ToModel(job.Options.Loss, lambda);

        var cells = new List<Cell>();
        for (int output = 0; output < job.Outputs; output++)
        {
            ReadOnlySpan<double> coefficients = model.Coefficients.Slice(output * model.Columns, model.Columns);
            foreach (int row in FindFarPredictions(validation, fold, coefficients))
            {
                if (FindFarColumn(job, row, coefficients, walker.Fitter.Design.Moments) is int column)
                    cells.Add(new Cell(row, column));
            }
        }

        return [.. cells.DistinctBy(cell => cell.Row)];
    }

    /// <summary>
    /// The held-out rows whose predictions lie outside the training rows' range by more than its width.
    /// </summary>
    private static List<int> FindFarPredictions(CrossValidation validation, int fold, ReadOnlySpan<double> coefficients)
    {
        FitJob job = validation.Job;
        double[] predictions = new double[job.Matrix.Rows];
        job.Matrix.Apply(coefficients, predictions);
        job.Work.CountPass();

        double[] training = validation.Folds.WeightsWithout(fold, job.Weights);
        double[] trained = [.. predictions.Where((_, row) => training[row] > 0)];
        double highest = job.Ranks.Max(trained.DefaultIfEmpty(double.MinValue).Max());
        double lowest = -job.Ranks.Max(-trained.DefaultIfEmpty(double.MaxValue).Min());
        double width = highest - lowest;

        List<int> far = validation.Folds.RowsOf(fold);
        far.RemoveAll(row => predictions[row] >= lowest - width && predictions[row] <= highest + width);
        return job.Ranks.Sum(far.Count) <= MostInFold ? far : [];
    }

    /// <summary>The column that adds most to a row's prediction, if its cell is far.</summary>
    private static int? FindFarColumn(FitJob job, int row, ReadOnlySpan<double> coefficients, ColumnMoments moments)
    {
        double[] unit = new double[job.Matrix.Rows];
        double[] distances = new double[job.Matrix.Columns];
        unit[row] = 1;
        job.Matrix.ApplyAdjoint(unit, distances);
        Vectors.AddScaled(-1, moments.Means, distances);

        double[] shares = new double[distances.Length];
        Vectors.Multiply(distances, coefficients, shares);
        Vectors.Magnitudes(shares, shares);
        int column = Array.IndexOf(shares, shares.Max());
        return Math.Abs(distances[column]) > FarDeviations * moments.Deviations[column] ? column : null;
    }
}
