namespace L1Native.Cli;

/// <summary>Evenly spaced steps of a solve, and its last, in bounded memory.</summary>
internal sealed class History
{
    private const int Capacity = 2048;

    private readonly List<Iteration> steps = [];
    private long seen, stride = 1;
    private Iteration? latest;

    public IReadOnlyList<Iteration> Steps => latest is { } last ? [.. steps, last] : steps;

    public void Add(Iteration step)
    {
        latest = seen++ % stride == 0 ? null : step;
        if (latest is null) steps.Add(step);
        if (steps.Count <= Capacity) return;
        for (int k = 0; k <= Capacity / 2; k++) steps[k] = steps[2 * k];
        steps.RemoveRange(Capacity / 2 + 1, Capacity / 2);
        stride *= 2;
    }

    /// <summary>The three residuals by step, above the tolerance.</summary>
    public Panel Convergence(SolveReport end)
    {
        (double Number, Residuals Residuals)[] points = Steps is [_, ..] taken ? [.. taken.Select(step => ((double)step.Number, step.Residuals))] : [(0, end.Residuals)];
        double[] numbers = [.. points.Select(point => point.Number)];
        Mark mark = points.Length <= 60 ? Mark.LineAndDots : Mark.Line;
        return new("Convergence", new("Step", Names: end.Iterations <= 12 ? [.. Enumerable.Range(0, (int)end.Iterations + 1).Select(k => $"{k}")] : null), new("Residual", Logarithmic: true),
        [
            new("weak", mark, 2, numbers, [.. points.Select(point => point.Residuals.Weak)]),
            new("proximal", mark, 1, numbers, [.. points.Select(point => point.Residuals.Proximal)]),
            new("subgradient", mark, 0, numbers, [.. points.Select(point => point.Residuals.Subgradient)]),
            new("tolerance", Mark.Line, 7, [0, Math.Max(1, end.Iterations)], [end.Tolerance, end.Tolerance]) { Dashed = true },
        ]);
    }
}
