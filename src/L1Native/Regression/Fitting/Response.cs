namespace L1Native;

/// <summary>
/// The target and loss as the solver sees them: in units where predictions and curvatures are of order 1, so that one
/// tolerance suits all data. The solver's prediction z stands for <see cref="Centre"/> + <see cref="Unit"/> z, and the
/// objective is <see cref="ValueUnit"/> times the solver's.
/// </summary>
internal sealed class Response
{
    /// <summary>
    /// A custom loss adds the centre to each prediction, and so rounds it. The tolerances already leave room for
    /// a thousand roundings, so this share of the centre counts as spread.
    /// </summary>
    private const double SpreadPerCentre = 1e-3;

    public Response(Loss loss, RowLosses rows, double valueUnit)
    {
        Loss = loss;
        Rows = rows;
        ValueUnit = valueUnit;
    }

    /// <summary>The loss in the data's units.</summary>
    public Loss Loss { get; }

    /// <summary>The loss, targets and weights in the solver's units.</summary>
    public RowLosses Rows { get; }

    public double ValueUnit { get; }

    public double Centre { get; private init; }

    public double Unit { get; private init; } = 1;

    /// <summary>The size of a typical prediction in the solver's units, which sets the level of rounding.</summary>
    public double Spread { get; private init; } = 1;

    /// <summary>Where the solver's intercept starts, or that of each class.</summary>
    public double[] FirstIntercepts { get; init; } = [0];

    public static Response Of(FitJob job, Loss loss) => job.Family.ResponseOn(job, loss);

    public static Response OfSeparableLoss(FitJob job, Loss loss) =>
        loss switch
        {
            CustomLoss custom => ForCustomLoss(job, custom),
            { Degree: int degree } => ForResidualLoss(job, loss, degree),
            _ => ForLinkedLoss(job, loss),
        };

    /// <summary>Least squares whose compressed rows are all that is held of it.</summary>
    public static Response OfCompressedRows(RowLosses rows, double centre, double unit) =>
        new(rows.Loss, rows, unit * unit) { Centre = centre, Unit = unit };

    /// <summary>
    /// A loss of the residual alone lets the targets be shifted and scaled, and so they take in the offsets too.
    /// </summary>
    private static Response ForResidualLoss(FitJob job, Loss loss, int degree)
    {
        (double[] targets, double centre) = loss.IsRobust
            ? CentredTargets.AboutMedian(job)
            : CentredTargets.AboutMean(job);
        double unit = ResidualUnit(loss, job.Statistics.RootMeanSquare(targets));
        Vectors.Scale(1 / unit, targets, targets);
        double spread = loss.IsRobust ? Math.Max(1, job.Statistics.RobustDeviation(targets)) : 1;

        Loss scaledLoss = loss.WithNoiseScale(loss.NoiseScale / unit);
        double valueUnit = Math.Pow(unit, degree) * scaledLoss.CurvatureScale;
        Require.That(
            double.IsNormal(valueUnit),
            "The target's size is too extreme for its loss to be held in a double: rescale it."
        );

        RowLosses rows = job.LossesOf(scaledLoss, targets, job.WeightsOver(scaledLoss.CurvatureScale));
        return new Response(loss, rows, valueUnit)
        {
            Centre = centre,
            Unit = unit,
            Spread = spread,
        };
    }

    /// <summary>
    /// A loss with a link fixes the units of its predictions. Only its value is scaled, by its curvature at the best
    /// constant prediction.
    /// </summary>
    private static Response ForLinkedLoss(FitJob job, Loss loss)
    {
        ReadOnlySpan<double> offsets = job.Options.Offsets.Span;
        double meanTarget = job.Statistics.Mean(job.Targets);
        double bestConstant = loss.BestConstant(meanTarget);
        double meanOffset = job.Shape.HasOffsets ? job.Statistics.Mean(offsets) : 0;
        double valueUnit = loss.Evaluate(bestConstant, meanTarget).Curvature / loss.CurvatureScale;

        double[] weights = job.WeightsOver(valueUnit);
        RowLosses rows = job.LossesOf(loss, job.Targets, weights, offsets.IsEmpty ? null : offsets.ToArray());
        return new Response(loss, rows, valueUnit) { FirstIntercepts = [bestConstant - meanOffset] };
    }

    /// <summary>
    /// A user's loss states no units, so they are measured, and it is wrapped to take predictions in them.
    /// </summary>
    private static Response ForCustomLoss(FitJob job, CustomLoss loss)
    {
        var probe = new LossProbe(job, loss);
        double centre = job.Options.Intercept ? probe.FindBestConstant() : 0;
        (double unit, double valueUnit) = probe.MeasureUnits(centre);

        double[] offsets = job.Options.Offsets.ToArray();
        Vectors.Scale(1 / unit, offsets, offsets);
        var rescaled = new RescaledLoss(loss, centre, unit);
        RowLosses rows = job.LossesOf(
            rescaled,
            job.Targets,
            job.WeightsOver(valueUnit),
            offsets.Length == 0 ? null : offsets
        );
        return new Response(loss, rows, valueUnit)
        {
            Centre = centre,
            Unit = unit,
            Spread = Math.Max(1, SpreadPerCentre * Math.Abs(centre) / unit),
        };
    }

    /// <summary>
    /// Outliers inflate the targets' size, so a robust loss takes its noise scale where that is less.
    /// </summary>
    private static double ResidualUnit(Loss loss, double targetSize)
    {
        if (targetSize == 0)
            return 1;
        return loss.IsRobust ? Math.Min(targetSize, loss.NoiseScale) : targetSize;
    }
}
