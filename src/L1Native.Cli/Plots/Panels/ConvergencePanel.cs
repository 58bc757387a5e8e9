namespace L1Native.Cli;

/// <summary>The residual by step, with the weaker two where they would not hide behind it.</summary>
internal static class ConvergencePanel
{
    /// <summary>More dots than this would merge into a thick line.</summary>
    private const int MostDottedSteps = 60;

    /// <summary>Up to here each step gets a tick, since automatic ones would fall on fractions.</summary>
    private const int MostTickedSteps = 12;

    /// <summary>A weaker residual is drawn if it ever falls below this share of the subgradient's.</summary>
    private const double DistinctShare = 0.9;

    public static Panel Of(History history, SolveReport end)
    {
        Sample[] samples = Samples(history, end);
        Series subgradient = Curve(samples, "subgradient", Colour.Blue, residuals => residuals.Subgradient);
        Series[] weaker =
        [
            Curve(samples, "weak", Colour.Green, residuals => residuals.Weak),
            Curve(samples, "proximal", Colour.Orange, residuals => residuals.Proximal),
        ];
        IEnumerable<Series> distinct = weaker.Where(curve => DipsBelow(curve, subgradient));

        long lastStep = Math.Max(1, end.Iterations);
        return new Panel(
            "Convergence",
            StepAxis(lastStep),
            new Axis("Residual", Logarithmic: true),
            [.. distinct, subgradient, ToleranceLine(end.Tolerance, lastStep)]
        );
    }

    /// <summary>The start comes first. Only its true residual is known, unless the solve never left it.</summary>
    private static Sample[] Samples(History history, SolveReport end)
    {
        IReadOnlyList<Iteration> steps = history.Steps;
        if (steps.Count == 0)
            return [new Sample(0, end.Residuals)];

        var start = new Sample(0, new Residuals(end.FirstResidual ?? double.NaN, double.NaN, double.NaN));
        return [start, .. steps.Select(step => new Sample(step.Number, step.Residuals))];
    }

    private static Series Curve(Sample[] samples, string label, Colour colour, Func<Residuals, double> pick)
    {
        Mark mark = samples.Length <= MostDottedSteps ? Mark.LineAndDots : Mark.Line;
        double[] steps = [.. samples.Select(sample => sample.Step)];
        double[] residuals = [.. samples.Select(sample => pick(sample.Residuals))];
        return new Series(label, mark, colour, steps, residuals);
    }

    private static bool DipsBelow(Series curve, Series other) =>
        curve.Y.Zip(other.Y).Any(pair => pair.First < DistinctShare * pair.Second);

    private static Series ToleranceLine(double tolerance, long lastStep) =>
        new("tolerance", Mark.Line, Colour.Grey, [0, lastStep], [tolerance, tolerance]) { Dashed = true };

    private static Axis StepAxis(long lastStep)
    {
        if (lastStep > MostTickedSteps)
            return new Axis("Step");

        string[] numbers = [.. Enumerable.Range(0, (int)lastStep + 1).Select(step => $"{step}")];
        return new Axis("Step", Names: numbers);
    }

    private sealed record Sample(long Step, Residuals Residuals);
}
