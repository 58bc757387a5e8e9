using System.Diagnostics;

namespace L1Native.Cli;

/// <summary>One problem's solve on one operator and one BLAS.</summary>
/// <param name="Operator">The operator's form.</param>
/// <param name="Blas">The back end's name.</param>
/// <param name="Result">The fastest run.</param>
/// <param name="Setup">The time to convert the operator, which the result's leaves out.</param>
/// <param name="OperatorBytes">What the operator holds.</param>
/// <param name="AllocatedBytes">What a solve allocates on the managed heap.</param>
internal sealed record Entry(
    string Operator,
    string Blas,
    SolveResult Result,
    TimeSpan Setup,
    long OperatorBytes,
    long AllocatedBytes
)
{
    public bool Converged => Result.Status == SolveStatus.Converged;
}

/// <summary>One problem, solved in each way that it can be.</summary>
internal sealed class Contest(string name, Problem problem)
{
    private const double RelativeTolerance = 1e-7;

    private readonly List<Entry> entries = [];
    private readonly List<(string Operator, string Reason)> skipped = [];

    /// <summary>The file's name, or the kind of generated matrix.</summary>
    public string Name => name;

    public Problem Problem => problem;

    public IReadOnlyList<Entry> Entries => entries;

    public IReadOnlyList<(string Operator, string Reason)> Skipped => skipped;

    public Entry? Fastest => entries.Where(entry => entry.Converged).MinBy(entry => entry.Result.Elapsed);

    /// <summary>Whether all that converged reached the same objective.</summary>
    public bool Agrees => entries.All(entry => !entry.Converged || Agree(entry.Result, Reference!.Result));

    /// <summary>The lowest objective among those that converged.</summary>
    private Entry? Reference => entries.Where(entry => entry.Converged).MinBy(entry => entry.Result.Objective);

    /// <summary>Two points near one minimum differ in objective by at most their residual times their distance, and rounding.</summary>
    public static bool Agree(SolveResult first, SolveResult second) =>
        Math.Abs(first.Objective - second.Objective)
        <= RelativeTolerance * Math.Abs(second.Objective)
            + Math.Max(first.Residuals.Subgradient, second.Residuals.Subgradient) * Distance(first, second);

    /// <summary>How far an objective lies above the lowest, relative to that.</summary>
    public double Gap(Entry entry) =>
        Reference?.Result.Objective is not double lowest ? double.NaN
        : entry.Result.Objective == lowest ? 0
        : (entry.Result.Objective - lowest) / Math.Abs(lowest);

    public void Run(SolverOptions options, IReadOnlyList<Backend> backends, int repeats, long memoryLimit)
    {
        ILinearOperator a = problem.Operator;
        if (a.HasOrthonormalRows)
            options = options with { Start = OperatorForms.AdjointStart(problem) };
        foreach (
            string form in new[] { OperatorForms.Dct, OperatorForms.Dense, OperatorForms.Sparse }.Skip(
                a is PartialDct ? 0 : 1
            )
        )
        {
            if (options.CancellationToken.IsCancellationRequested)
                return;
            if (OperatorForms.Obstacle(a, form, memoryLimit) is string reason)
            {
                skipped.Add((form, reason));
                continue;
            }

            long began = Stopwatch.GetTimestamp();
            var converted = new Problem(OperatorForms.Convert(a, form), problem.Target, problem.Loss, problem.Lambda);
            (TimeSpan setup, long bytes) = (Stopwatch.GetElapsedTime(began), OperatorForms.Bytes(converted.Operator));
            foreach (Backend backend in backends.TakeWhile(_ => !options.CancellationToken.IsCancellationRequested))
            {
                (SolveResult result, long allocated) = Time(converted, options with { Backend = backend }, repeats);
                entries.Add(new(form, backend.Name, result, setup, bytes, allocated));
            }
#if MKL
            if (form != OperatorForms.Dense || options.CancellationToken.IsCancellationRequested)
                continue;
            (string provider, ILinearOperator matrix) = MathNetForm.Of(a, options.Threads);
            (SolveResult solved, long used) = Time(
                new Problem(matrix, problem.Target, problem.Loss, problem.Lambda),
                options,
                repeats
            );
            entries.Add(new(form, provider, solved, setup, bytes, used));
#endif
        }
    }

    /// <summary>The least of each, since a first run also compiles code and fills pools.</summary>
    private static (SolveResult Fastest, long Allocated) Time(Problem problem, SolverOptions options, int repeats)
    {
        (SolveResult? fastest, long least) = (null, long.MaxValue);
        for (int run = 0; run < repeats; run++)
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            SolveResult result = L1Solver.Minimize(problem, options);
            if (fastest is not null && result.Status != SolveStatus.Converged)
                break;
            least = Math.Min(least, GC.GetTotalAllocatedBytes(precise: true) - before);
            if (fastest is null || result.Elapsed < fastest.Elapsed)
                fastest = result;
            if (result.Status != SolveStatus.Converged)
                break;
        }

        return (fastest!, least);
    }

    private static double Distance(SolveResult first, SolveResult second)
    {
        ReadOnlySpan<double> x = first.Point.Span,
            y = second.Point.Span;
        double sum = 0;
        for (int j = 0; j < x.Length; j++)
            sum += (x[j] - y[j]) * (x[j] - y[j]);
        return Math.Sqrt(sum);
    }
}
