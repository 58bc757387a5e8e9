namespace L1Native;

/// <summary>
/// Chooses where a nonconvex loss starts. Student's t looks for a lower minimum: beside the fitter's own point it tries
/// a convex stand-in's solution, a gradual narrowing of nu, the clean rows' fit, and exact fits to a few random rows. A
/// bounded loss always starts from the clean rows' fit, since its lowest minimum may be one that gives up on the good
/// rows. Any other loss has one start, and then a search does nothing.
/// </summary>
internal sealed class StartSearch(Fitter fitter)
{
    /// <summary>More starts find a rare minimum more often. Most cost only a small solve on a sample.</summary>
    private const int DefaultStarts = 50;

    /// <summary>The fitter's own point, the stand-in's and the narrowing. All further starts are random.</summary>
    private const int FixedStarts = 3;

    /// <summary>A path searches many times, so each search draws only one in this many of the starts.</summary>
    private const int BriefSearchDivisor = 5;

    /// <summary>How many of the random starts go on from the sample to a solve on all the data.</summary>
    private const int Finalists = 3;

    /// <summary>Narrowing begins with sqrt(nu) at this many times the targets' root mean square.</summary>
    private const double WidthPerTargetSize = 3;

    /// <summary>Gross outliers inflate that size, so this many times the targets' robust spread caps it.</summary>
    private const double WidthPerSpread = 30;

    /// <summary>Narrowing halves sqrt(nu) at each stage, or goes faster to stay within this many solves.</summary>
    private const int MostNarrowingStages = 5;

    private readonly int starts = CountStarts(fitter.Job.Options);
    private readonly CleanStart? cleanStart = fitter.Job is { CleanRows: CleanRows rows, Options.Start.IsEmpty: true }
        ? new CleanStart(fitter, rows)
        : null;

    private Fitter? standIn;
    private double[]? bestPoint;
    private double bestObjective;

    /// <summary>The clean rows, if a full search has looked for them.</summary>
    public CleanRows? SecondOpinion { get; private set; }

    private double Nu => fitter.Response.Loss.Parameter!.Value;

    /// <summary>This Huber loss, times 2 / nu, has the same curvature at 0 and the same greatest slope.</summary>
    private Fitter StandIn => standIn ??= fitter.With(Loss.Huber(Math.Sqrt(Nu) / 2));

    /// <summary>
    /// Fits the null model, and returns the least lambda at which the fit stays there. Call it first or not at all.
    /// </summary>
    public double FindLambdaMax() => Math.Max(fitter.FitNullModel(), cleanStart?.FindLambdaMax() ?? 0);

    /// <summary>Moves to the start that every lambda must have, if there is one.</summary>
    public void Prepare(double lambda) => cleanStart?.Move(lambda);

    /// <summary>
    /// The lambdas to cross-validate. Good minima can outlive lambdaMax, since at 0 every residual looks like an
    /// outlier. So they reach up to where the stand-in's coefficients vanish too. Call this before any search.
    /// </summary>
    public LambdaGrid FindGrid(double lambdaMax)
    {
        double top = starts > 1 ? Math.Max(lambdaMax, StandIn.FitNullModel() * 2 / Nu) : lambdaMax;
        return LambdaGrid.For(fitter.Job.Options, top, () => FindUsefulRange(top));
    }

    /// <summary>
    /// The default range from a top down, as the convex fit behind the starts has it. Call it before any search.
    /// </summary>
    public LambdaRange FindUsefulRange(double top)
    {
        if (cleanStart is not null)
            return cleanStart.FindUsefulRange(top);
        if (starts <= 1)
            return LambdaRange.Of(fitter, top);

        // A fit beats the null model only if its penalty is under what it saves, and the loss grows as a logarithm.
        StandIn.FitNullModel();
        double spread = fitter.Response.Spread * fitter.Response.Unit;
        return LambdaRange.Of(StandIn, top * Nu / 2, largestSlope: Nu / 2 / spread).Times(2 / Nu);
    }

    /// <summary>Tries all the starts, and leaves the fitter at the best point found.</summary>
    public void SearchFully(double lambda)
    {
        Prepare(lambda);
        if (starts <= 1)
            return;

        BeginWithOwnPoint(lambda);
        TryStandIn(lambda);
        if (starts >= FixedStarts)
        {
            TryNarrowing(lambda);
            TryCleanRows(lambda);
        }

        TryRandomStarts(lambda, starts - FixedStarts, round: 0);
        fitter.MoveTo(bestPoint);
    }

    /// <summary>
    /// A cheaper search for a point on a path, with no narrowing and fewer random starts. The round alone decides which
    /// rows are drawn, so a resumed path draws the same.
    /// </summary>
    public void SearchBriefly(double lambda, int round)
    {
        if (starts <= 1)
            return;

        BeginWithOwnPoint(lambda);
        TryStandIn(lambda);
        TryRandomStarts(lambda, Math.Min(starts - FixedStarts, starts / BriefSearchDivisor), round);
        fitter.MoveTo(bestPoint);
    }

    /// <summary>By default, a given start is respected, and the paper's methods run as the paper has them.</summary>
    private static int CountStarts(FitOptions options)
    {
        if (options.Loss is not StudentLoss)
            return 1;

        bool searchesByDefault = options.Method == Method.Auto && options.Start.IsEmpty;
        return options.Starts ?? (searchesByDefault ? DefaultStarts : 1);
    }

    private void BeginWithOwnPoint(double lambda)
    {
        bestPoint = null;
        DescendAndCompare(lambda);
    }

    private void TryStandIn(double lambda)
    {
        StandIn.SolveLoosely(lambda * Nu / 2);
        fitter.StartFrom(StandIn);
        DescendAndCompare(lambda);
    }

    private void TryCleanRows(double lambda)
    {
        // The search costs as much as all the other starts, and only far features can defeat those.
        if (!Outlyingness.IsSuspect(fitter.Design))
            return;

        SecondOpinion = CleanRows.Find(fitter.Design, isThorough: false);
        new CleanStart(fitter, SecondOpinion).Move(lambda);
        DescendAndCompare(lambda);
    }

    /// <summary>Comes down, in geometric steps, from a nu so wide that the loss is nearly quadratic.</summary>
    private void TryNarrowing(double lambda)
    {
        double widest = WidestFactor();
        double halvings = Math.Ceiling(Math.Log2(Math.Max(widest, 1)));
        int stages = (int)Math.Min(MostNarrowingStages, halvings);

        Fitter? wider = null;
        for (int stage = stages; stage > 0; stage--)
        {
            double factor = Math.Pow(widest, (double)stage / stages);
            Fitter next = fitter.With(Loss.StudentT(Nu * factor * factor));
            if (wider is not null)
                next.StartFrom(wider);

            // Lambda keeps pace with the loss's curvature at 0, which is 2 / nu.
            next.SolveLoosely(lambda / factor / factor);
            wider = next;
        }

        if (wider is null)
            return;
        fitter.StartFrom(wider);
        DescendAndCompare(lambda);
    }

    /// <summary>How many times wider than sqrt(nu) the narrowing begins.</summary>
    private double WidestFactor()
    {
        Response response = fitter.Response;
        double targetSize = fitter.Job.Statistics.RootMeanSquare(response.Rows.Targets);
        double width = Math.Min(WidthPerTargetSize * targetSize, WidthPerSpread * response.Spread);
        return width * response.Unit / Math.Sqrt(Nu);
    }

    private void TryRandomStarts(double lambda, int count, int round)
    {
        if (count <= 0)
            return;

        fitter.MoveTo(bestPoint);
        var random = new SeededRandom(fitter.Job.Options.Seed + round);
        foreach (double[] start in ElementalStarts.Find(fitter, random, count, Finalists))
        {
            fitter.MoveTo(start);
            DescendAndCompare(lambda);
        }
    }

    /// <summary>Descends from the fitter's point, and keeps the minimum if it is the best so far.</summary>
    private void DescendAndCompare(double lambda)
    {
        double objective = fitter.SolveLoosely(lambda).Objective;
        if (bestPoint is null || objective < bestObjective)
        {
            bestPoint = fitter.Point.ToArray();
            bestObjective = objective;
        }
    }
}
