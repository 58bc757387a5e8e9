namespace L1Native.Bench.Paper;

/// <summary>Writes a CSV file for each of the paper's three figures and each of its two methods. bench/plots.py draws them.</summary>
public static class FigureTraces
{
    public static int Write(string folder, bool quick)
    {
        Directory.CreateDirectory(folder);
        Trace(
            Path.Combine(folder, "escape"),
            new Toy(),
            Toy.Lambda,
            Toy.Options with
            {
                Start = (double[])[2, -2, 0],
                Tolerance = 1e-5,
            }
        );
        Trace(
            Path.Combine(folder, "toy"),
            new Toy(),
            Toy.Lambda,
            Toy.Options with
            {
                Start = (double[])[-1.245334, -1.054100, -0.318778],
                FirstPhaseOnly = true,
                Tolerance = 1e-10,
            }
        );
        Problem problem = Problem.Generate(256, 12, 20, seed: 1);
        Trace(
            Path.Combine(folder, "student"),
            problem.Objective,
            problem.Lambda,
            new()
            {
                FirstPhaseOnly = true,
                Tolerance = 1e-10,
                MaxIterations = quick ? 5000 : 2_000_000,
            }
        );
        return 0;
    }

    /// <summary>Distances are to the limit of the first phase, which the automatic solver refines from where PGN2CM ends.</summary>
    private static void Trace(string prefix, ISmoothFunction function, double lambda, SolverOptions options)
    {
        ReadOnlyMemory<double> end = L1Solver.Minimize(function, lambda, options with { Method = Method.Pgn2cm }).Point;
        ReadOnlyMemory<double> limit = L1Solver
            .Minimize(
                function,
                lambda,
                new()
                {
                    Start = end,
                    Tolerance = 1e-13,
                    FirstPhaseOnly = true,
                }
            )
            .Point;
        foreach (Method method in (Method[])[Method.Hpgncm, Method.Pgn2cm])
        {
            using var file = new StreamWriter($"{prefix}-{method}.csv");
            void Record(long number, string step, double objective, Residuals residuals, ReadOnlySpan<double> x) =>
                file.WriteLine(
                    $"{number},{step},{objective},{residuals.Subgradient},{residuals.Proximal},{residuals.Weak},{Tensor.Distance(x, limit.Span)},{x[0]},{x[1]}"
                );

            file.WriteLine("iteration,step,objective,subgradient,proximal,weak,distance,x1,x2");
            SolveResult start = L1Solver.Minimize(
                function,
                lambda,
                options with
                {
                    Method = method,
                    MaxIterations = 0,
                }
            );
            Record(0, "Start", start.Objective, start.Residuals, start.Point.Span);
            L1Solver.Minimize(
                function,
                lambda,
                options with
                {
                    Method = method,
                    OnIteration = step =>
                    {
                        if (step.Number % (1 + step.Number / 2000) == 0)
                            Record(step.Number, $"{step.Step}", step.Objective, step.Residuals, step.Point.Span);
                    },
                }
            );
        }
    }
}
