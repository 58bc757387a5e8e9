namespace L1Native.Bench.Paper;

/// <summary>
/// Writes a CSV file for each of the paper's three figures and each of its two methods. bench/plots.py draws them.
/// </summary>
public static class FigureTraces
{
    private const double EscapeTolerance = 1e-5;
    private const double DecayTolerance = 1e-10;

    /// <summary>The limit must be far more accurate than the iterates whose distance to it is drawn.</summary>
    private const double LimitTolerance = 1e-13;

    /// <summary>
    /// The gap between recorded iterations widens by one after each so many, to keep the files small.
    /// </summary>
    private const int IterationsPerGap = 2000;

    private static readonly double[] Saddle = [2, -2, 0];
    private static readonly double[] SecondStart = [-1.245334, -1.054100, -0.318778];
    private static readonly Method[] Methods = [Method.Hpgncm, Method.Pgn2cm];

    public static void Write(string folder, Effort effort)
    {
        Directory.CreateDirectory(folder);
        foreach (Figure figure in Figures(effort))
        {
            ReadOnlyMemory<double> limit = FindLimit(figure);
            foreach (Method method in Methods)
                WriteTrace(Path.Combine(folder, $"{figure.Name}-{method}.csv"), figure, method, limit);
        }
    }

    private static IEnumerable<Figure> Figures(Effort effort)
    {
        SolverOptions escape = Toy.Options with { Start = Saddle, Tolerance = EscapeTolerance };
        yield return new("escape", new Toy(), Toy.Lambda, escape);

        SolverOptions toy = Toy.Options with { Start = SecondStart, FirstPhaseOnly = true, Tolerance = DecayTolerance };
        yield return new("toy", new Toy(), Toy.Lambda, toy);

        Problem problem = new Cell(Decibels: 20, Columns: 256, Nonzeros: 12).Generate(seed: 1);
        var student = new SolverOptions
        {
            FirstPhaseOnly = true,
            Tolerance = DecayTolerance,
            MaxIterations = effort.Pick(quick: 5000, full: 2_000_000),
        };
        yield return new("student", problem.Objective, problem.Lambda, student);
    }

    /// <summary>The limit of the first phase, which the automatic solver refines from where PGN2CM ends.</summary>
    private static ReadOnlyMemory<double> FindLimit(Figure figure)
    {
        SolveResult rough = figure.Solve(figure.Options with { Method = Method.Pgn2cm });
        var refinement = new SolverOptions
        {
            Start = rough.Point,
            Tolerance = LimitTolerance,
            FirstPhaseOnly = true,
        };
        return figure.Solve(refinement).Point;
    }

    private static void WriteTrace(string path, Figure figure, Method method, ReadOnlyMemory<double> limit)
    {
        using var file = new StreamWriter(path);
        file.WriteLine("iteration,step,objective,subgradient,proximal,weak,distance,x1,x2");

        SolverOptions options = figure.Options with { Method = method };
        SolveResult start = figure.Solve(options with { MaxIterations = 0 });
        WriteLine(0, "Start", start.Objective, start.Residuals, start.Point.Span);

        SolverOptions recording = options with
        {
            OnIteration = step =>
            {
                if (step.Number % (1 + step.Number / IterationsPerGap) == 0)
                    WriteLine(step.Number, $"{step.Step}", step.Objective, step.Residuals, step.Point.Span);
            },
        };
        figure.Solve(recording);

        void WriteLine(long number, string step, double objective, Residuals residuals, ReadOnlySpan<double> x)
        {
            string norms = $"{residuals.Subgradient},{residuals.Proximal},{residuals.Weak}";
            double distance = Tensor.Distance(x, limit.Span);
            file.WriteLine($"{number},{step},{objective},{norms},{distance},{x[0]},{x[1]}");
        }
    }

    private sealed record Figure(string Name, ISmoothFunction Function, double Lambda, SolverOptions Options)
    {
        public SolveResult Solve(SolverOptions options) => L1Solver.Minimize(Function, Lambda, options);
    }
}
