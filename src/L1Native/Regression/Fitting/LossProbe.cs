namespace L1Native;

/// <summary>
/// Learns the scale of a user's loss on a job's rows, from its slopes at constant predictions. Only rough answers are
/// needed: they choose the solver's start and units, and do not change the minimum.
/// </summary>
internal sealed class LossProbe(FitJob job, CustomLoss loss)
{
    /// <summary>A constant is good enough once the rows' slopes cancel to this share of their size.</summary>
    private const double BalancedShare = 0.1;

    /// <summary>Each trial doubles or halves a distance, so this many span 60 orders of magnitude.</summary>
    private const int MaxTrials = 200;

    /// <summary>A unit under this share of the centre would be mostly lost to rounding when added to it.</summary>
    private const double LeastUnitShare = 1e-8;

    private readonly RowStatistics statistics = job.Statistics;
    private readonly RowLosses losses = job.LossesOf(loss, job.Targets, job.Weights);

    /// <summary>A constant prediction at which the slopes nearly cancel, found by bracketing and bisection.</summary>
    public double FindBestConstant()
    {
        double constant = BestGuess();
        double low = double.NegativeInfinity;
        double high = double.PositiveInfinity;
        double stride = 1;
        for (int trial = 0; trial < MaxTrials; trial++)
        {
            double[] slopes = SlopesAt(constant);
            double mean = statistics.Dot(slopes, job.Weights);
            if (double.IsFinite(mean) && Math.Abs(mean) <= BalancedShare * statistics.RootMeanSquare(slopes))
                return constant;

            // A step that left the domain went too far, whichever way it led.
            bool isTooHigh = double.IsFinite(mean) ? mean > 0 : double.IsFinite(low);
            if (isTooHigh)
                high = constant;
            else
                low = constant;

            if (double.IsFinite(high - low))
                constant = (low + high) / 2;
            else
                constant += isTooHigh ? -stride : stride;
            stride *= 2;
        }

        // A bracket has closed on a constant that fits every row. Without one, the loss falls forever.
        return double.IsFinite(high - low) ? constant : BestGuess();
    }

    /// <summary>
    /// The distance from the centre over which the slopes change by about their own size, and the loss that this
    /// change amounts to. In those units, slopes and curvatures are of order 1.
    /// </summary>
    public (double Unit, double ValueUnit) MeasureUnits(double centre)
    {
        double[] slopes = SlopesAt(centre);
        double size = statistics.RootMeanSquare(slopes);
        if (!double.IsNormal(size))
            return (1, 1);

        bool IsShort(double distance) => SlopeChange(centre, slopes, distance) < size;

        double leastUnit = LeastUnitShare * Math.Abs(centre);
        double unit = Math.Max(1, leastUnit);
        for (int trial = 0; trial < MaxTrials && IsShort(2 * unit); trial++)
            unit *= 2;
        for (int trial = 0; trial < MaxTrials && unit > leastUnit && !IsShort(unit); trial++)
            unit /= 2;

        double valueUnit = unit * double.MaxNumber(size, SlopeChange(centre, slopes, unit));
        bool slopesChange = !IsShort(2 * unit);
        return slopesChange && double.IsNormal(valueUnit) ? (unit, valueUnit) : (1, size);
    }

    /// <summary>A loss of the residual likes the targets' middle, and one with a link likes a number near 0.</summary>
    private double BestGuess()
    {
        double best = 0;
        double leastLoss = double.PositiveInfinity;
        foreach (
            double guess in (ReadOnlySpan<double>)[0, 1, statistics.Mean(job.Targets), statistics.Median(job.Targets)]
        )
        {
            double value = losses.Sum(PredictionsAt(guess));
            if (value < leastLoss)
            {
                best = guess;
                leastLoss = value;
            }
        }

        return best;
    }

    /// <summary>
    /// How far the slopes move on both sides together. It is not finite if either is outside the domain.
    /// </summary>
    private double SlopeChange(double centre, double[] slopes, double distance)
    {
        double[] above = SlopesAt(centre + distance);
        double[] below = SlopesAt(centre - distance);
        return statistics.Distance(above, slopes) + statistics.Distance(below, slopes);
    }

    /// <summary>Each row's slope without its weight, or 0 if it has none.</summary>
    private double[] SlopesAt(double constant)
    {
        double[] slopes = PredictionsAt(constant);
        for (int i = 0; i < slopes.Length; i++)
            slopes[i] = job.Weights[i] > 0 ? loss.Slope(slopes[i], job.Targets[i]) : 0;
        return slopes;
    }

    private double[] PredictionsAt(double constant)
    {
        double[] predictions = new double[job.Targets.Length];
        predictions.AsSpan().Fill(constant);
        Vectors.AddScaled(1, job.Options.Offsets.Span, predictions);
        return predictions;
    }
}
