namespace L1Native.Bench;

/// <summary>The fixed problems of the gate and of the solver benchmarks. A change here needs a new baseline.</summary>
public static class Workloads
{
    /// <summary>The middle one of the paper's three sparsities.</summary>
    public const int ColumnsPerNonzero = 40;

    // The problem that every solver meets on every operator.
    private const int MildRows = 256;
    private const int MildColumns = 1024;
    private const int MildNonzeros = 20;
    private const double MildLambdaRatio = 0.1;

    public static IReadOnlyList<string> Operators { get; } = ["dense", "sparse", "dct", "callback"];

    /// <summary>Between them, these reach every method, engine, operator, family and penalty.</summary>
    public static IEnumerable<Workload> All() =>
        OnEveryOperator()
            .Concat(Solves())
            .Concat(Regressions())
            .Concat(Families())
            .Concat(Penalties())
            .Concat(LargeWorkloads.All());

    /// <summary>A Student's t problem, mild enough for the paper's methods to finish in milliseconds.</summary>
    public static Workload OnOperator(string kind, Method method) =>
        Workload.Solve($"{kind}, {method}", () => MildProblem(kind), method);

    /// <summary>The paper's problem, with the milder nu and lambda that the literature uses at large sizes.</summary>
    public static Workload Transform(string name, int columns, double decibels) =>
        Workload.Solve(name, () =>
            Problem.Generate(columns, columns / ColumnsPerNonzero, decibels, seed: 1, nu: 0.25, lambdaRatio: 0.1)
        );

    /// <summary>The operator of the paper's problems: a random eighth of a DCT's rows.</summary>
    public static ILinearOperator EighthOfDct(int columns) => Problem.Generate(columns, 0, 0, seed: 1).Operator;

    private static IEnumerable<Workload> OnEveryOperator() =>
        Operators.SelectMany(kind => Enum.GetValues<Method>().Select(method => OnOperator(kind, method)));

    private static Workload[] Solves() =>
        [
            Workload.Solve("paper 512, 20 dB", () => Problem.Generate(512, 25, 20, seed: 1)),
            Workload.Solve("paper 1024, 80 dB", () => Problem.Generate(1024, 25, 80, seed: 2)),
            Transform("transform 32768", columns: 32_768, decibels: 20),
            Workload.Function("double wells", new DoubleWells(dimension: 500), DoubleWells.Lambda),
            Workload.Solve("missing pixels", () => Pictures.MissingPixels(side: 128)),
            Workload.Solve("blur", () => Pictures.Blur(side: 128)),
        ];

    private static Workload[] Regressions()
    {
        Design wide = Design.Dense(rows: 200, columns: 2000);
        Design tall = Design.Dense(rows: 5000, columns: 100);
        Design medium = Design.Dense(rows: 1000, columns: 300);
        Design collinear = Design.Dense(rows: 100, columns: 500, correlation: 0.99);
        Design sparse = Design.Sparse(rows: 5000, columns: 5000, perColumn: 20);
        Workload elasticNet = Workload.Fit("elastic net", wide, Loss.Squared, ratio: 0.02);
        return
        [
            Workload.Fit("lasso, wide", wide, Loss.Squared, ratio: 0.01),
            Workload.Fit("lasso, tall", tall, Loss.Squared, ratio: 0.001),
            Workload.Fit("lasso, collinear", collinear, Loss.Squared, ratio: 0.001),
            elasticNet.With(options => options with { L1Ratio = 0.5 }),
            Workload.Fit("logistic, dense", medium, Loss.Logistic, ratio: 0.02),
            Workload.Fit("logistic, sparse", sparse, Loss.Logistic, ratio: 0.2),
            Workload.Fit("poisson", medium, Loss.Poisson, ratio: 0.02),
            Workload.Fit("huber", medium, Loss.Huber(0.2), ratio: 0.02),
            Workload.Fit("student-t", Design.Dense(rows: 500, columns: 100), Loss.StudentT(), ratio: 0.1),
            Workload.Path("path, wide", wide, Loss.Squared),
            Workload.Path("path, logistic", Design.Dense(rows: 1000, columns: 100), Loss.Logistic),
            Workload.CrossValidation("cross-validation", Design.Dense(rows: 200, columns: 500), Loss.Squared),
        ];
    }

    private static Workload[] Families()
    {
        Design small = Design.Dense(rows: 150, columns: 12);
        Design medium = Design.Dense(rows: 1000, columns: 300);
        Design wide = Design.Dense(rows: 200, columns: 2000);
        return
        [
            Workload.Fit("multinomial", medium, Loss.Multinomial, ratio: 0.05),
            Workload.Path("multinomial, small path", small, Loss.Multinomial),
            Workload.Path("multinomial, wide path", wide, Loss.Multinomial),
            Workload.Fit("cox", medium, Loss.Cox(), ratio: 0.02).Censored(medium),
            Workload.Path("cox, small path", small, Loss.Cox()).Censored(small),
            Workload.Path("cox, wide path", wide, Loss.Cox()).Censored(wide),
            Workload.Fit("tukey", Design.Dense(rows: 500, columns: 100), Loss.Tukey(), ratio: 0.1),
        ];
    }

    private static IEnumerable<Workload> Penalties()
    {
        const int GroupSize = 5;
        Design design = Design.Dense(rows: 1000, columns: 500);
        int[] groups = [.. Enumerable.Range(0, design.Columns).Select(column => column / GroupSize)];
        double[] lower = [.. Enumerable.Repeat(0.0, design.Columns)];
        double[] upper = [.. Enumerable.Repeat(0.1, design.Columns)];
        (string Name, Func<FitOptions, FitOptions> Apply)[] penalties =
        [
            ("groups", options => options with { Groups = groups }),
            ("bounds", options => options with { LowerBounds = lower, UpperBounds = upper }),
            ("mcp", options => options with { Shape = PenaltyShape.Mcp }),
        ];
        foreach ((string name, Func<FitOptions, FitOptions> apply) in penalties)
        {
            yield return Workload.Fit($"{name}, logistic", design, Loss.Logistic, ratio: 0.15).With(apply);
            yield return Workload.Path($"{name}, path", design, Loss.Squared).With(apply);
        }
    }

    private static Problem MildProblem(string kind)
    {
        var random = new Synthetic(seed: 2);
        ILinearOperator a = MildOperator(kind, random);
        Loss loss = Loss.StudentT(1);
        double[] target = random.Target(a, MildNonzeros, loss);

        double[] gradientAtZero = new double[a.Columns];
        new LossObjective(a, target, loss).Gradient(new double[a.Columns], gradientAtZero);
        double lambdaMax = Math.Abs(Tensor.MaxMagnitude<double>(gradientAtZero));
        return new(a, target, loss, MildLambdaRatio * lambdaMax);
    }

    private static ILinearOperator MildOperator(string kind, Synthetic random)
    {
        ILinearOperator dct = Problem.Generate(MildColumns, 0, 0, seed: 1, rows: MildRows).Operator;
        return kind switch
        {
            "dense" => random.Dense(MildRows, MildColumns),
            "sparse" => random.Sparse(MildRows, MildColumns, perColumn: 16),
            "dct" => dct,
            "callback" => new CallbackOperator(dct.Rows, dct.Columns, dct.Apply, dct.ApplyAdjoint),
            _ => throw new ArgumentException($"Unknown operator '{kind}'."),
        };
    }
}
