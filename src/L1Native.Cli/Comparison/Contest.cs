using System.Diagnostics;

namespace L1Native.Cli;

/// <summary>One problem, solved in each way that it can be.</summary>
internal sealed class Contest
{
    /// <summary>The share of the objective by which two answers may differ through rounding alone.</summary>
    private const double RelativeTolerance = 1e-7;

    private readonly List<Entry> entries = [];
    private readonly List<SkippedForm> skipped = [];
    private readonly ContestRules rules;

    private Contest(string name, Problem problem, ContestRules rules)
    {
        Name = name;
        Problem = problem;
        this.rules = rules;
    }

    /// <summary>The file's name, or the kind of generated matrix.</summary>
    public string Name { get; }

    public Problem Problem { get; }

    public IReadOnlyList<Entry> Entries => entries;

    public IReadOnlyList<SkippedForm> Skipped => skipped;

    public IEnumerable<Entry> ConvergedEntries => entries.Where(entry => entry.Converged);

    public Entry? Fastest => ConvergedEntries.MinBy(entry => entry.Result.Elapsed);

    /// <summary>Whether all that converged reached the same objective.</summary>
    public bool Agrees => ConvergedEntries.All(entry => Agree(entry.Result, Lowest!.Result));

    private Entry? Lowest => ConvergedEntries.MinBy(entry => entry.Result.Objective);

    public static Contest Run(string name, Problem problem, ContestRules rules)
    {
        SolverOptions options = rules.Options;
        if (problem.Operator.HasOrthonormalRows)
            options = options with { Start = OperatorForms.AdjointStart(problem) };

        var contest = new Contest(name, problem, rules);
        contest.RunEachForm(options);
        return contest;
    }

    /// <summary>
    /// Two points near one minimum differ in objective by at most their residual times their distance, and rounding.
    /// </summary>
    public static bool Agree(SolveResult first, SolveResult second)
    {
        double rounding = RelativeTolerance * Math.Abs(second.Objective);
        double residual = Math.Max(first.Residuals.Subgradient, second.Residuals.Subgradient);
        double distance = Distance(first.Point.Span, second.Point.Span);
        return Math.Abs(first.Objective - second.Objective) <= rounding + residual * distance;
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
        foreach (OperatorForm form in OperatorForms.PossibleFor(Problem.Operator))
        {
            if (rules.IsCancelled)
                return;

            if (OperatorForms.Obstacle(Problem.Operator, form, rules.MemoryLimit) is string reason)
                skipped.Add(new SkippedForm(form, reason));
            else
                RunEachBackend(form, options);
        }
    }

    private void RunEachBackend(OperatorForm form, SolverOptions options)
    {
        long began = Stopwatch.GetTimestamp();
        Problem converted = ProblemOn(OperatorForms.Convert(Problem.Operator, form));
        TimeSpan setup = Stopwatch.GetElapsedTime(began);
        long operatorBytes = OperatorForms.Bytes(converted.Operator);

        foreach (Backend backend in rules.Backends)
        {
            if (rules.IsCancelled)
                return;
            Enter(backend.Name, converted, options with { Backend = backend });
        }

#if MKL
        if (form == OperatorForm.Dense && !rules.IsCancelled)
        {
            string provider = MathNetForm.ChooseProvider(options.Threads);
            Enter(provider, ProblemOn(MathNetForm.CopyOf(Problem.Operator)), options);
        }
#endif

        void Enter(string blas, Problem problem, SolverOptions chosen)
        {
            var best = Measurement.BestOf(rules.Repeats, problem, chosen);
            entries.Add(new Entry(form, blas, best.Result, setup, operatorBytes, best.AllocatedBytes));
        }
    }

    private Problem ProblemOn(ILinearOperator matrix) => new(matrix, Problem.Target, Problem.Loss, Problem.Lambda);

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
