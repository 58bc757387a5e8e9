namespace L1Native;

/// <summary>
/// The first stage of an MM estimate: sparse least trimmed squares. From each of several subsets, concentration steps
/// fit a lasso and take the rows that it fits best as the next subset. The best result then takes back every row that
/// agrees with it.
/// </summary>
internal sealed class TrimmedSearch(Design design)
{
    /// <summary>
    /// The share of the weight that a subset holds, so the rest may be bad. With less, a tight cluster and a few rows
    /// that happen to line up with it could make up a whole subset.
    /// </summary>
    private const double KeptShare = 0.7;

    /// <summary>A subset settles in fewer steps, unless it swaps a few rows back and forth.</summary>
    private const int MostSteps = 12;

    /// <summary>A step that leaves more than this share of the criterion is the last.</summary>
    private const double SettledShare = 0.99;

    /// <summary>
    /// Random subsets are small, to have a fair chance of being clean, and are judged after a few steps.
    /// </summary>
    private const int RandomSubsets = 10;
    private const int RowsPerRandomSubset = 10;
    private const int TrialSteps = 2;

    /// <summary>
    /// The noise stays above this share of the targets' spread, so that an exact fit cannot take it to 0.
    /// </summary>
    private const double LeastNoiseShare = 1e-6;

    private readonly FitJob job = design.Job;
    private readonly double spread = NoiseScale.Deviation(design.Job, CentredTargets.AboutMedian(design.Job).Values);

    public CleanRows Run(bool isThorough)
    {
        double[] targets = CentredTargets.AboutMedian(job).Values;
        Vectors.Magnitudes(targets, targets);

        // With constant targets, any scale will do.
        if (spread == 0)
            return new CleanRows(UpTo(targets, 0), Noise: 1, targets);

        double[] far = Outlyingness.Of(design);
        double[] either = [.. far.Zip(targets, (ofFeatures, target) => ofFeatures + Math.Pow(target / spread, 2))];
        List<Candidate> candidates =
        [
            Start(Best(targets), MostSteps),
            Start(Best(far), MostSteps),
            Start(Best(either), MostSteps),
        ];
        if (isThorough)
            candidates.Add(Concentrate(BestRandomStart(), MostSteps));

        return TakeBack(candidates.MinBy(candidate => candidate.FairNoise)!.Fit);
    }

    /// <summary>Settles the clean rows from those that another robust fit, with this noise, comes close to.</summary>
    public CleanRows Refine(double[] misfits, double noise) =>
        TakeBack(TrimmedFit.Of(job, UpTo(misfits, RowStatistics.OutlierDeviations * noise), noise));

    private static double[] UpTo(double[] sizes, double limit) =>
        Array.ConvertAll(sizes, size => size <= limit ? 1.0 : 0);

    private double[] Best(double[] sizes) => UpTo(sizes, job.Statistics.Quantile(sizes, KeptShare));

    private Candidate Start(double[] chosen, int steps) =>
        Concentrate(Judge(TrimmedFit.Of(job, chosen, spread / 2)), steps);

    private Candidate BestRandomStart() =>
        Enumerable
            .Range(0, RandomSubsets)
            .Select(draw => Start(RandomRows(draw), TrialSteps))
            .MinBy(candidate => candidate.FairNoise)!;

    /// <summary>How the rows are cut into shards makes no difference to the draw.</summary>
    private double[] RandomRows(int draw)
    {
        (long next, long total) = job.Statistics.NumberRows(Vectors.CountNonzeros(job.Weights));
        var shuffle = new RowShuffle(total, job.Options.Seed + draw);
        return Array.ConvertAll(job.Weights, weight =>
            weight > 0 && shuffle.PlaceOf(next++) < RowsPerRandomSubset ? 1.0 : 0
        );
    }

    private Candidate Concentrate(Candidate best, int steps)
    {
        for (int step = 0; step < steps && !job.Deadline.HasPassed(); step++)
        {
            Candidate next = Judge(TrimmedFit.Of(job, best.Subset, best.Noise, best.Fit));

            // A first fit has its own subset's scales, so the step after it always counts.
            bool isSettled = step > 0 && !(next.Criterion < SettledShare * best.Criterion);
            if (step == 0 || next.Criterion < best.Criterion)
                best = next;
            if (isSettled)
                break;
        }

        return best;
    }

    private Candidate Judge(TrimmedFit fit)
    {
        double[] subset = Best(fit.Misfits);
        double noise = job.On(subset).Statistics.RootMeanSquare(fit.Misfits);
        return new Candidate(fit, subset, Math.Max(noise, LeastNoiseShare * spread));
    }

    /// <summary>Refits to the rows within the limit for an outlier, until those no longer change.</summary>
    private CleanRows TakeBack(TrimmedFit fit)
    {
        for (int step = 0; ; step++)
        {
            double noise = Math.Max(
                job.Statistics.RobustDeviation(fit.Misfits) * fit.Optimism,
                LeastNoiseShare * spread
            );
            double[] marks = UpTo(fit.Misfits, RowStatistics.OutlierDeviations * noise);
            bool isSettled = step > 0 && job.Statistics.Distance(marks, fit.Chosen) == 0;
            if (isSettled || step == MostSteps || job.Deadline.HasPassed())
                return new CleanRows(marks, noise, fit.Misfits);

            fit = TrimmedFit.Of(job, marks, noise, fit);
        }
    }

    /// <summary>A fit, the rows that it fits best, and the root mean square of their residuals.</summary>
    private sealed record Candidate(TrimmedFit Fit, double[] Subset, double Noise)
    {
        /// <summary>The scaled lasso's objective, which concentration lowers.</summary>
        public double Criterion => Noise + Fit.Penalty;

        /// <summary>
        /// What candidates are compared by. On wide data, the penalty would favour one that explains nothing.
        /// </summary>
        public double FairNoise => Noise * Fit.Optimism;
    }
}
