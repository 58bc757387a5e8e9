namespace L1Native;

/// <summary>A local minimum on a <see cref="DataSample"/>, with one entry for each of its columns.</summary>
internal sealed record SampleMinimum(double Objective, double[] Point);

/// <summary>
/// Solves roughly on a <see cref="DataSample"/>, with a fitter's loss and its latest penalty. Every rank does this
/// alone, and it is neither timed nor counted as the job's work.
/// </summary>
internal sealed class SampleFitter
{
    /// <summary>The minima need only be ranked, so the tolerance is this many times the fitter's.</summary>
    private const double Looseness = 10;

    /// <summary>A start that needs more steps than this is judged by where they take it.</summary>
    private const int MostSteps = 20;

    private readonly CompositeObjective objective;
    private readonly Solver solver;
    private readonly double tolerance;

    public SampleFitter(DataSample sample, Fitter fitter)
    {
        var matrix = new DenseOperator(sample.Entries, sample.Rows, sample.Columns.Length, StorageOrder.ColumnMajor);
        var rows = new SeparableLosses(fitter.Response.Rows.Loss, sample.Targets, sample.Weights, null, default);
        objective = new CompositeObjective(matrix, rows, new WorkCounter());

        var options = new SolverOptions { FirstPhaseOnly = true };
        solver = new Solver(new SolveState(objective, options, new Deadline(options, default)));
        tolerance = Looseness * fitter.Tolerance;

        objective.Penalty.Take(fitter.Penalty, sample.Columns, multiple: 1);
    }

    public SampleMinimum Descend(ReadOnlySpan<double> start)
    {
        objective.MoveTo(start);
        Outcome outcome = solver.Run(
            new SolveRequest(Method.Auto, Lambda: 0, () => tolerance) { MaxIterations = MostSteps }
        );
        return new SampleMinimum(outcome.Objective, [.. objective.X]);
    }
}
