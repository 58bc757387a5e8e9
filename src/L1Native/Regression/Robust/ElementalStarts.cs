namespace L1Native;

/// <summary>
/// Starts from exact fits to random subsets of rows, each as small as can be and so likely to be free of outliers.
/// They are screened on a <see cref="DataSample"/>, so their cost does not grow with the data.
/// </summary>
internal static class ElementalStarts
{
    /// <summary>Two minima whose objectives differ by no more than this share are taken to be the same.</summary>
    private const double SameMinimumShare = 1e-6;

    /// <summary>
    /// A sample can misjudge close minima, so those within this factor of the fitter's own go on too.
    /// </summary>
    private const double NearMissFactor = 1.02;

    /// <summary>A ridge for the coefficients that a subset leaves undetermined. It barely moves the others.</summary>
    private const double SubsetRidge = 1e-6;

    /// <summary>Whole points from the sample's lowest distinct minima, where they rival the fitter's own.</summary>
    public static List<double[]> Find(Fitter fitter, SeededRandom random, int tries, int finalists)
    {
        Deadline deadline = fitter.Job.Deadline;
        var sample = DataSample.Draw(fitter, random);
        if (sample.Columns.Length == 0 || deadline.HasPassed())
            return [];

        var sampleFitter = new SampleFitter(sample, fitter);
        double[] start = sample.Restrict(fitter.Point);
        SampleMinimum own = sampleFitter.Descend(start);

        var others = new List<SampleMinimum>();
        for (int attempt = 0; attempt < tries; attempt++)
        {
            if (deadline.HasPassed())
                break;

            bool isFitted = TryFitRandomSubset(sample, random, start);
            if (!isFitted)
                continue;

            SampleMinimum found = sampleFitter.Descend(start);
            bool isKnown = IsSame(own, found) || others.Exists(other => IsSame(other, found));
            if (!isKnown)
                others.Add(found);
        }

        return others
            .Where(minimum => minimum.Objective < NearMissFactor * own.Objective)
            .OrderBy(minimum => minimum.Objective)
            .Take(finalists)
            .Select(minimum => sample.Widen(minimum.Point, fitter.Point))
            .ToList();
    }

    private static bool IsSame(SampleMinimum known, SampleMinimum found) =>
        Math.Abs(known.Objective - found.Objective) <= SameMinimumShare * found.Objective;

    /// <summary>Least squares, by the normal equations, on as many random rows as there are columns.</summary>
    private static bool TryFitRandomSubset(DataSample sample, SeededRandom random, Span<double> point)
    {
        int n = sample.Columns.Length;
        using var gram = new Scratch(n * n);
        using var row = new Scratch(n);
        gram.Span.Clear();
        point.Clear();
        foreach (int i in random.Sample(sample.Rows, Math.Min(n, sample.Rows)))
        {
            sample.ReadRow(i, row.Span);
            for (int k = 0; k < n; k++)
                Vectors.AddScaled(row.Span[k], row.Span, gram.Span[(k * n)..]);
            Vectors.AddScaled(sample.Targets[i], row.Span, point);
        }

        using var ridge = new Scratch(n);
        ridge.Span.Fill(SubsetRidge);
        var factor = new CholeskyFactor();
        if (!factor.Extend(gram.Span, n, Identity.Order(n), ridge.Span))
            return false;

        factor.Solve(point);
        return true;
    }
}
