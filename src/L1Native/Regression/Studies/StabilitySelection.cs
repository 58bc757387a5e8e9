namespace L1Native;

/// <summary>
/// Counts how often each feature is among the first to enter the path of a half-sample. The halves come in
/// complementary pairs, as Shah and Samworth proposed, so that every row is used equally often.
/// </summary>
internal sealed class StabilitySelection
{
    /// <summary>With fewer, a half would have one row, in which every column is constant.</summary>
    private const int LeastUnits = 4;

    /// <summary>Each lambda is this share of the last, until too many features have entered.</summary>
    private const double Stride = 0.85;

    /// <summary>That last stride is then halved this often. Features that still enter together all stay out.</summary>
    private const int MostHalvings = 10;

    /// <summary>A half whose path has let in too few by this share of lambdaMax chooses only those.</summary>
    private const double Depth = 1e-4;

    private readonly FitJob job;
    private readonly RowSplitter splitter;

    /// <summary>What each column is chosen as a part of: its group, or else itself.</summary>
    private readonly int[] choices;

    public StabilitySelection(FitJob job)
    {
        this.job = job;
        splitter = new RowSplitter(job);
        Require.That(splitter.Units >= LeastUnits, "Stability selection needs at least 4 rows, or 4 groups of them.");
        choices = job.Options.HasGroups ? job.Options.Groups.ToArray() : Identity.Order(job.Matrix.Columns).ToArray();
    }

    private int HalfSamples => job.Options.Stability!.Value;

    /// <summary>Null if the deadline comes first.</summary>
    public StabilityResult? Run(Setup setup, Action<double> onProgress, List<string> warnings)
    {
        int candidates = choices.Where((_, column) => IsCandidate(setup, column)).Distinct().Count();
        int usualSize = (int)Math.Sqrt((2 * StabilityResult.UsualShare - 1) * candidates);
        int size = Math.Min(candidates, job.Options.StabilitySize ?? Math.Max(1, usualSize));

        var halves = new Half[HalfSamples];
        var refits = new Refits(job, HalfSamples) { ReusesMemory = true, OnProgress = onProgress };
        refits.Run(draw =>
        {
            double[] weights = splitter.WeightsOf(splitter.Draw(share: 0.5, draw: 1 + draw / 2), mark: draw % 2 == 0);
            FitJob half = setup.Design.Job.ForFold(weights);
            halves[draw] = Strata.AreAllIn(half) ? ChooseFirst(setup, half, size) : new Half([], IsSound: false);
            refits.CountWork(half);
        });
        if (job.Deadline.HasPassed())
            return null;

        if (halves.Count(half => !half.IsSound) is > 0 and int failures)
        {
            warnings.Add(
                $"{failures} of the {HalfSamples} half-samples lacked a label, class or event, or did not converge. "
                    + "They chose fewer features or none."
            );
        }

        var counts = halves.SelectMany(half => half.Chosen).CountBy(choice => choice).ToDictionary();
        double ShareOf(int choice, int column) =>
            FactorOf(column) == 0 ? 1 : (double)counts.GetValueOrDefault(choice) / HalfSamples;
        return new StabilityResult
        {
            Shares = choices.Select(ShareOf).ToArray(),
            Size = size,
            Candidates = candidates,
        };
    }

    private double FactorOf(int column) =>
        job.Options.PenaltyFactors.IsEmpty ? 1 : job.Options.PenaltyFactors.Span[column];

    private bool IsCandidate(Setup setup, int column) =>
        FactorOf(column) is > 0 and < double.PositiveInfinity && setup.Deviations.Span[column] != 0;

    private Half ChooseFirst(Setup setup, FitJob half, int size)
    {
        var walker = new PathWalker(Fitter.Create(Design.Of(half), setup.Loss));
        HashSet<int> entered = [];
        double above = walker.LambdaMax;
        double? below = null;
        int halvings = 0;
        while (entered.Count < size && above > Depth * walker.LambdaMax && halvings < MostHalvings)
        {
            double lambda = below is double tooLow ? Math.Sqrt(above) * Math.Sqrt(tooLow) : Stride * above;
            Outcome outcome = walker.Visit(lambda);
            if (outcome.Status != SolveStatus.Converged)
                return new Half(entered, IsSound: false);

            SparseModel model = setup.Present(Blend.Of(walker.Fitter), outcome, JobKind.Path).Model;
            HashSet<int> withThese = [.. entered, .. ChoicesIn(model)];
            if (withThese.Count > size)
                below = lambda;
            else
                (above, entered) = (lambda, withThese);
            halvings += below is null ? 0 : 1;
        }
        return new Half(entered, IsSound: true);
    }

    private IEnumerable<int> ChoicesIn(SparseModel model) =>
        model
            .Indices.Select(index => index % model.Columns)
            .Where(column => FactorOf(column) > 0)
            .Select(column => choices[column]);

    private sealed record Half(HashSet<int> Chosen, bool IsSound);
}
