namespace L1Native.Cli;

/// <summary>Evenly spaced steps of a solve, and its last, in bounded memory.</summary>
internal sealed class History
{
    private const int Capacity = 2048;

    private readonly List<Iteration> steps = [];
    private long seen,
        stride = 1;
    private Iteration? latest;

    public IReadOnlyList<Iteration> Steps => latest is { } last ? [.. steps, last] : steps;

    public void Add(Iteration step)
    {
        latest = seen++ % stride == 0 ? null : step;
        if (latest is null)
            steps.Add(step);
        if (steps.Count <= Capacity)
            return;
        for (int k = 0; k <= Capacity / 2; k++)
            steps[k] = steps[2 * k];
        steps.RemoveRange(Capacity / 2 + 1, Capacity / 2);
        stride *= 2;
    }

    /// <summary>The residual by step, with the weaker two where they would not hide behind it.</summary>
    public Panel Convergence(SolveReport end)
    {
        (double Number, Residuals Residuals)[] points = Steps is [_, ..] taken
            ? [.. taken.Select(step => ((double)step.Number, step.Residuals))]
            : [(0, end.Residuals)];
        double[] numbers = [.. points.Select(point => point.Number)];
        Mark mark = points.Length <= 60 ? Mark.LineAndDots : Mark.Line;
        Series Line(string label, int colour, Func<Residuals, double> pick) =>
            new(label, mark, colour, numbers, [.. points.Select(point => pick(point.Residuals))]);
        Series subgradient = Line("subgradient", 0, all => all.Subgradient);
        Series[] others = [Line("weak", 2, all => all.Weak), Line("proximal", 1, all => all.Proximal)];
        var axis = new Axis(
            "Step",
            Names: end.Iterations <= 12
                ? [.. Enumerable.Range(0, (int)Math.Max(1, end.Iterations) + 1).Select(k => $"{k}")]
                : null
        );
        return new(
            "Convergence",
            axis,
            new("Residual", Logarithmic: true),
            [
                .. others.Where(other => other.Y.Zip(subgradient.Y).Any(pair => pair.First < 0.9 * pair.Second)),
                subgradient,
                new("tolerance", Mark.Line, 7, [0, Math.Max(1, end.Iterations)], [end.Tolerance, end.Tolerance])
                {
                    Dashed = true,
                },
            ]
        );
    }
}
