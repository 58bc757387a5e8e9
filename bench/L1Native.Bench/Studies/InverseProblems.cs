namespace L1Native.Bench.Studies;

/// <summary>The work that solves take on operators in parts.</summary>
public static class InverseProblems
{
    private const double Accuracy = 1e-6;

    /// <summary>The steps that a curve keeps are this many times later each than the last.</summary>
    private const double Spacing = 1.5;

    /// <summary>The products that reach an accuracy in the objective, beside those of restarted FISTA.</summary>
    public static void Products(Effort effort)
    {
        const string Header =
            "Problem | FISTA's products | Ours | Share | With the proof | Seconds | As a function, share of gradients";
        var table = Table.Saved("inverse", effort, Header);
        int side = effort.Pick(quick: 64, full: 512);
        Race(table, "missing pixels", Pictures.MissingPixels(side));
        Race(table, "blur", Pictures.Blur(side));
        Race(table, "a quarter of the frequencies", Pictures.Frequencies(side));
    }

    /// <summary>Gradients and Hessian products against time, with one matrix in each form and each solver.</summary>
    public static void Work(Effort effort)
    {
        var file = CsvFile.Create(
            "work",
            effort,
            ["Operator", "Solver", "Milliseconds", "Gradients", "Hessian products"]
        );
        var problem = Problem.Generate(effort.Pick(quick: 256, full: 2048), 40, 20, seed: 1, nu: 1, lambdaRatio: 0.1);
        var dct = (PartialDct)problem.Operator;
        double[] start = new double[dct.Columns];
        (string, ILinearOperator)[] forms =
        [
            ("dct", dct),
            ("parts", new SelectionOperator(dct.Columns, dct.RowIndices).Times(new DctOperator(1, dct.Columns))),
            ("dense", DenseOperator.CopyOf(dct)),
            ("sparse", SparseOperator.CopyOf(dct)),
        ];
        foreach ((string name, ILinearOperator form) in forms)
        {
            foreach (Method method in Enum.GetValues<Method>())
            {
                var options = new SolverOptions
                {
                    Method = method,
                    Start = start,
                    Threads = 1,
                    Backend = Backend.Managed,
                };
                foreach (
                    (TimeSpan time, WorkCounts work) in Curve(
                        new(form, problem.Target, problem.Loss, problem.Lambda),
                        options
                    )
                )
                    file.Row(name, method, time.TotalMilliseconds, work.Gradients, work.HessianVectors);
            }
        }
    }

    private static List<(TimeSpan, WorkCounts)> Curve(Problem problem, SolverOptions options)
    {
        List<(TimeSpan, WorkCounts)> curve = [];
        double next = 1;
        void Keep(Iteration step)
        {
            if (step.Number < next)
                return;

            curve.Add((step.Elapsed, step.Work));
            next *= Spacing;
        }

        // The first solve compiles the code.
        L1Solver.Minimize(problem, options with { OnIteration = _ => { } });
        SolveResult result = L1Solver.Minimize(problem, options with { OnIteration = Keep });
        return [.. curve, (result.Elapsed, result.Work)];
    }

    private static void Race(Table table, string name, Problem problem)
    {
        List<Iteration> steps = [];
        SolveResult result = L1Solver.Minimize(problem, new() { OnIteration = steps.Add });
        double seconds = Timing.Seconds(() => L1Solver.Minimize(problem));
        double goal = result.Objective * (1 + Accuracy);
        long ours = steps.First(step => step.Objective <= goal).Work.OperatorProducts;

        double[] start = new double[problem.Operator.Columns];
        problem.Operator.ApplyAdjoint(problem.Target.Span, start);
        long gradients = FistaGradients(problem, [.. start], goal);
        long theirs = 2 * gradients + 1;
        var share = new Percent((double)ours / theirs);
        var shareAsFunction = new Percent((double)WorkAsFunction(problem, start, goal) / gradients);
        table.Row(name, theirs, ours, share, result.Work.OperatorProducts, seconds, shareAsFunction);
    }

    /// <summary>The gradients that reach the goal where the solver is given only the value and the gradient.</summary>
    private static long WorkAsFunction(Problem problem, double[] start, double goal)
    {
        using var reached = new CancellationTokenSource();
        var function = new SmoothFunction(start.Length, problem.Objective.Value, problem.Objective.Gradient);
        var options = new SolverOptions
        {
            Start = start,
            CancellationToken = reached.Token,
            OnIteration = step =>
            {
                if (step.Objective <= goal)
                    reached.Cancel();
            },
        };
        return L1Solver.Minimize(function, problem.Lambda, options).Work.Gradients;
    }

    /// <summary>Steps of length 1, which is exact here, with a restart whenever the momentum points uphill.</summary>
    private static long FistaGradients(Problem problem, double[] x, double goal)
    {
        double[] ahead = [.. x];
        double[] next = new double[x.Length];
        int age = 1;
        for (long gradients = 1; ; gradients++)
        {
            problem.Objective.Gradient(ahead, next);
            double uphill = 0;
            for (int j = 0; j < x.Length; j++)
            {
                next[j] = ahead[j] - next[j] - Math.Clamp(ahead[j] - next[j], -problem.Lambda, problem.Lambda);
                uphill += (ahead[j] - next[j]) * (next[j] - x[j]);
            }

            if (problem.Objective.Value(next) + problem.Lambda * next.Sum(Math.Abs) <= goal)
                return gradients;

            age = uphill > 0 ? 1 : age + 1;
            for (int j = 0; j < x.Length; j++)
                ahead[j] = next[j] + (age - 1.0) / (age + 2) * (next[j] - x[j]);
            next.CopyTo(x, 0);
        }
    }
}
