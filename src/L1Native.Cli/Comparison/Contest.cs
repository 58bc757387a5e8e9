using System.Diagnostics;

namespace L1Native.Cli;

/// <summary>One problem, solved in each way that it can be.</summary>
internal sealed class Contest
{
    /// <summary>The share of the objective by which two answers may differ through rounding alone.</summary>
    private const double RelativeTolerance = 1e-7;

    /// <summary>The same for two fits that have no gap, whose tolerances aim at this.</summary>
    private const double UnprovedTolerance = 1e-6;

    /// <summary>Estimates that differ by more than this share are themselves a disagreement.</summary>
    private const double LargestDrift = 0.01;

    private readonly List<Entry> entries = [];
    private readonly List<SkippedForm> skipped = [];
    private readonly Contender contender;
    private readonly ContestRules rules;

    private Contest(string name, Contender contender, ContestRules rules)
    {
        Name = name;
        this.contender = contender;
        this.rules = rules;
    }

    /// <summary>The file's name, or the kind of generated matrix.</summary>
    public string Name { get; }

    public ILinearOperator Operator => contender.Operator;

    public Loss Loss => contender.Loss;

    public IReadOnlyList<Entry> Entries => entries;

    public IReadOnlyList<SkippedForm> Skipped => skipped;

    public IEnumerable<Entry> ConvergedEntries => entries.Where(entry => entry.Converged);

    public Entry? Fastest => ConvergedEntries.MinBy(entry => entry.Result.Elapsed);

    /// <summary>Whether all that converged reached the same objective.</summary>
    public bool Agrees => ConvergedEntries.All(entry => Agree(entry.Result, Lowest!.Result));

    private Entry? Lowest => ConvergedEntries.MinBy(entry => entry.Result.Objective);

    public static Contest Run(string name, Contender contender, ContestRules rules)
    {
        var contest = new Contest(name, contender, rules);
        contest.RunEachForm(contender.Options with { Threads = rules.Threads, CancellationToken = rules.Cancellation });
        return contest;
    }

    public static bool Agree(SolveReport higher, SolveReport lower)
    {
        double explained = (higher, lower) is (FitResult first, FitResult second)
            ? Explained(first, second)
            : Explained((SolveResult)higher, (SolveResult)lower);
        return Math.Abs(higher.Objective - lower.Objective)
            <= RelativeTolerance * Math.Abs(lower.Objective) + explained;
    }

    /// <summary>How far an objective lies above the lowest, relative to that. NaN if no run converged.</summary>
    public double Gap(Entry entry)
    {
        if (Lowest?.Result.Objective is not double lowest)
            return double.NaN;

        double objective = entry.Result.Objective;
        return objective == lowest ? 0 : (objective - lowest) / Math.Abs(lowest);
    }

    /// <summary>An entry's time as a multiple of the fastest. Some run must have converged.</summary>
    public double TimeRatio(Entry entry) => entry.Result.Elapsed / Fastest!.Result.Elapsed;

    private void RunEachForm(SolverOptions options)
    {
        foreach (OperatorForm form in OperatorForms.PossibleFor(Operator))
        {
            if (rules.IsCancelled)
                return;

            if (OperatorForms.Obstacle(Operator, form, rules.MemoryLimit) is string reason)
                skipped.Add(new SkippedForm(form, reason));
            else
                RunEachBackend(form, options);
        }
    }

    private void RunEachBackend(OperatorForm form, SolverOptions options)
    {
        long began = Stopwatch.GetTimestamp();
        ILinearOperator converted = OperatorForms.Convert(Operator, form);
        TimeSpan setup = Stopwatch.GetElapsedTime(began);
        long operatorBytes = OperatorForms.Bytes(converted);

        foreach (Backend backend in rules.Backends)
        {
            if (rules.IsCancelled)
                return;
            Enter(backend.Name, converted, options with { Backend = backend });
        }

#if MKL
        if (form == OperatorForm.Dense && options is not FitOptions && !rules.IsCancelled)
        {
            string provider = MathNetForm.ChooseProvider(options.Threads);
            Enter(provider, MathNetForm.CopyOf(Operator), options);
        }
#endif

        void Enter(string blas, ILinearOperator matrix, SolverOptions chosen)
        {
            var best = Measurement.BestOf(rules.Repeats, () => contender.Solve(matrix, chosen));
            entries.Add(new Entry(form, blas, best.Result, setup, operatorBytes, best.AllocatedBytes));
        }
    }

    /// <summary>
    /// Two points near one minimum differ in objective by at most their residual times their distance.
    /// </summary>
    private static double Explained(SolveResult first, SolveResult second)
    {
        double residual = Math.Max(first.Residuals.Subgradient, second.Residuals.Subgradient);
        return residual * Distance(first.Point.Span, second.Point.Span);
    }

    /// <summary>
    /// A fit's gap bounds its error. Where each fit estimates its loss's parameter, and lambda from that, the objective
    /// also moves by no greater a share than they do.
    /// </summary>
    private static double Explained(FitResult higher, FitResult lower)
    {
        static double Drift(double? first, double? second) => first == second ? 0 : Math.Abs(first / second - 1 ?? 0);

        double size = Math.Abs(lower.Objective);
        double drift =
            Drift(higher.Model.Loss.Parameter, lower.Model.Loss.Parameter) + Drift(higher.Lambda, lower.Lambda);
        return (higher.DualityGap ?? UnprovedTolerance * size) + Math.Min(drift, LargestDrift) * size;
    }

    private static double Distance(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double sum = 0;
        for (int j = 0; j < first.Length; j++)
        {
            double difference = first[j] - second[j];
            sum += difference * difference;
        }

        return Math.Sqrt(sum);
    }
}
