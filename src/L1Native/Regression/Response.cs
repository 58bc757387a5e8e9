namespace L1Native;

/// <summary>
/// The target and loss as the solver sees them: in units where predictions and curvatures are of order 1, so that one tolerance suits all data.
/// A linear prediction is <see cref="Centre"/> + <see cref="Unit"/> z, and the objective is <see cref="ValueUnit"/> times the solver's.
/// </summary>
internal sealed class Response
{
    public Response(FitJob job, Loss loss)
    {
        Loss = loss;
        ReadOnlySpan<double> offsets = job.Options.Offsets.Span;
        RowStatistics statistics = job.Statistics;
        double[] weights = new double[job.Weights.Length];
        if (loss.Degree is not int degree)
        {
            double mean = statistics.Mean(job.Targets),
                link = loss.Link(mean);
            FirstIntercept = link - (job.Ranks.Any(!offsets.IsEmpty) ? statistics.Mean(offsets) : 0);
            ValueUnit = loss.Evaluate(link, 0).Curvature / loss.CurvatureScale;
            Vectors.Scale(1 / ValueUnit, job.Weights, weights);
            Rows = new(loss, job.Targets, weights, offsets.IsEmpty ? null : offsets.ToArray(), job.Ranks);
            return;
        }

        double[] targets = new double[weights.Length];
        Centre = CentreTargets(job, loss.IsRobust, targets);
        double size = statistics.RootMeanSquare(targets);
        Unit =
            size == 0 ? 1
            : loss.IsRobust ? Math.Min(size, loss.NoiseScale)
            : size;
        Vectors.Scale(1 / Unit, targets, targets);
        if (loss.IsRobust)
            Spread = Math.Max(1, statistics.RobustDeviation(targets));
        Loss scaled = loss.WithNoiseScale(loss.NoiseScale / Unit);
        ValueUnit = Math.Pow(Unit, degree) * scaled.CurvatureScale;
        Require.That(
            double.IsNormal(ValueUnit),
            "The target's size is too extreme for its loss to be held in a double: rescale it."
        );
        Vectors.Scale(1 / scaled.CurvatureScale, job.Weights, weights);
        Rows = new(scaled, targets, weights, null, job.Ranks);
    }

    /// <summary>In the data's units.</summary>
    public Loss Loss { get; }

    public RowLosses Rows { get; }

    public double Centre { get; }

    public double Unit { get; } = 1;

    public double ValueUnit { get; }

    /// <summary>The size of a typical prediction, which sets the level of rounding.</summary>
    public double Spread { get; } = 1;

    public double FirstIntercept { get; }

    /// <summary>Writes the targets less their offsets and, with an intercept, their mean or median, which it returns.</summary>
    public static double CentreTargets(FitJob job, bool robust, Span<double> targets)
    {
        job.Targets.CopyTo(targets);
        Vectors.AddScaled(-1, job.Options.Offsets.Span, targets);
        double centre =
            !job.Options.Intercept ? 0
            : robust ? job.Statistics.Median(targets)
            : job.Statistics.Mean(targets);
        Vectors.Scale(1, targets, targets, -centre);
        return centre;
    }
}
