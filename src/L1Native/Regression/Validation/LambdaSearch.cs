namespace L1Native;

/// <summary>
/// Cross-validates a fit under each of its l1 ratios. If far cells spoil a curve, it does so again without scoring
/// their rows.
/// </summary>
/// <param name="first">The setup under the first ratio, or the only one.</param>
/// <param name="firstGrid">Its lambdas.</param>
internal sealed class LambdaSearch(Setup first, LambdaGrid firstGrid)
{
    /// <summary>A far cell hides those in columns that enter later, so a curve can be spoilt more than once.</summary>
    private const int MostRepeats = 3;

    /// <summary>The setup under the ratio with the best score, unless that is the first.</summary>
    public Setup? Better { get; private set; }

    /// <summary>The problem of all rows, if it was compressed along with the folds'.</summary>
    public CompressedProblem? AllRows { get; private set; }

    public List<string> Warnings { get; } = [];

    /// <summary>The cells that the warnings name.</summary>
    public List<Cell> FarCells { get; } = [];

    private FitJob Job => first.Design.Job;

    /// <summary>Null if the call was stopped before any lambda was scored.</summary>
    public CrossValidationResult? Run()
    {
        FoldAssignment folds = FoldAssignment.Of(Job);
        Warnings.AddRange(folds.Warnings);
        Screening.Prepare(first.Design, solves: folds.Count * firstGrid.Planned.Length);
        List<Trial> trials = TryEachRatio(folds, first);
        Warnings.AddRange(first.Checkpoint?.Warnings ?? []);

        for (int repeat = 0; repeat < MostRepeats && Job.Deadline.Reason is null; repeat++)
        {
            FarRows? far = trials.Select(trial => FarRows.Find(trial.Validation)).OfType<FarRows>().FirstOrDefault();
            if (far is null)
                break;

            // A checkpoint keeps the first curve, from which a resumed call finds the same rows.
            List<Trial> mended = TryEachRatio(far.Folds, first with { Checkpoint = null });
            Warnings.Add(far.Warning);
            FarCells.AddRange(far.Cells.Select(cell => cell with { Column = Job.GivenColumn(cell.Column) }));
            if (mended.Count > 0)
                trials = mended;
        }

        return trials.Count == 0 ? null : Choose(trials);
    }

    /// <summary>Lists the ratios that got a curve before any stop.</summary>
    private List<Trial> TryEachRatio(FoldAssignment folds, Setup start)
    {
        double[] ratios = Job.Options.L1Ratios.IsEmpty ? [Job.Options.L1Ratio] : Job.Options.L1Ratios.ToArray();
        var trials = new List<Trial>();
        void ReportProgress(double share) => Job.ReportProgress((trials.Count + share) / ratios.Length);

        try
        {
            while (trials.Count == 0 || (trials.Count < ratios.Length && !Job.Deadline.HasPassed()))
            {
                Setup setup = trials.Count == 0 ? start : start.WithL1Ratio(ratios[trials.Count]);
                LambdaGrid grid = trials.Count == 0 ? firstGrid : GridOf(setup);
                var validation = new CrossValidation(setup, folds, grid, trials.LastOrDefault()?.Validation.Fitters);
                if (validation.Run(ReportProgress) is not CrossValidationResult curve)
                    break;
                trials.Add(new Trial(setup, validation, curve));
            }
        }
        catch (InterruptedException) when (trials.Count > 0)
        {
            Job.Deadline.AcceptInterruption();
        }
        return trials;
    }

    private static LambdaGrid GridOf(Setup setup)
    {
        var search = new StartSearch(Fitter.Create(setup.Design, setup.Loss));
        return search.FindGrid(search.FindLambdaMax());
    }

    private CrossValidationResult Choose(List<Trial> trials)
    {
        // A score that is not a number would otherwise count as the least.
        Trial best = trials.MinBy(trial => double.MinNumber(trial.LowestScore, double.PositiveInfinity))!;
        Better = best == trials[0] ? null : best.Setup;
        AllRows = best.Validation.Fitters.AllRows;
        Warnings.AddRange(best.Validation.Warnings);
        best.Curve.BestByL1Ratio = trials.ToDictionary(
            trial => trial.Validation.Job.Options.L1Ratio,
            trial => trial.Curve.Points.First(point => point.Lambda == trial.Curve.BestLambda)
        );
        return best.Curve;
    }

    private sealed record Trial(Setup Setup, CrossValidation Validation, CrossValidationResult Curve)
    {
        public double LowestScore => CrossValidationResult.Lowest(Validation.Curve).Score;
    }
}
