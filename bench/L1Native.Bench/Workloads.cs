namespace L1Native.Bench;

/// <summary>The fixed problems of the gate and of the BenchmarkDotNet runs.</summary>
public static class Workloads
{
    public static IReadOnlyList<string> Operators { get; } = ["dense", "sparse", "dct", "callback"];

    /// <summary>Between them, these reach every method, engine, loss and operator.</summary>
    public static IEnumerable<Workload> All() =>
        [
            .. from kind in Operators from method in Enum.GetValues<Method>() select OnOperator(kind, method),
            Workload.Solve("paper 512, 20 dB", () => Problem.Generate(512, 25, 20, seed: 1)),
            Workload.Solve("paper 1024, 80 dB", () => Problem.Generate(1024, 25, 80, seed: 2)),
            Transform("transform 32768", 32_768, 20),
            Workload.Function("double wells", new DoubleWells(500), DoubleWells.Lambda),
            Workload.Fit("lasso, wide", random => random.Dense(200, 2000), Loss.Squared, 0.01),
            Workload.Fit("lasso, tall", random => random.Dense(5000, 100), Loss.Squared, 0.001),
            Workload.Fit("lasso, collinear", random => random.Dense(100, 500, 0.99), Loss.Squared, 0.001),
            Workload
                .Fit("elastic net", random => random.Dense(200, 2000), Loss.Squared, 0.02)
                .With(options => options with { L1Ratio = 0.5 }),
            Workload.Fit("logistic, dense", random => random.Dense(1000, 300), Loss.Logistic, 0.02),
            Workload.Fit("logistic, sparse", random => random.Sparse(5000, 5000, 20), Loss.Logistic, 0.2),
            Workload.Fit("poisson", random => random.Dense(1000, 300), Loss.Poisson, 0.02),
            Workload.Fit("huber", random => random.Dense(1000, 300), Loss.Huber(0.2), 0.02),
            Workload.Fit("student-t", random => random.Dense(500, 100), Loss.StudentT(), 0.1),
            Workload.Path("path, wide", random => random.Dense(200, 2000), Loss.Squared),
            Workload.Path("path, logistic", random => random.Dense(1000, 100), Loss.Logistic),
            Workload.Fit("cross-validation", random => random.Dense(200, 500), Loss.Squared, null),
        ];

    /// <summary>A 256 x 1024 Student's t problem, mild enough for the paper's methods to finish in milliseconds.</summary>
    public static Workload OnOperator(string kind, Method method) =>
        Workload.Solve(
            $"{kind}, {method}",
            () =>
            {
                var random = new Synthetic(2);
                ILinearOperator dct = Problem.Generate(1024, 0, 0, seed: 1, rows: 256).Operator;
                ILinearOperator a = kind switch
                {
                    "dense" => random.Dense(256, 1024),
                    "sparse" => random.Sparse(256, 1024, 16),
                    "dct" => dct,
                    "callback" => new CallbackOperator(dct.Rows, dct.Columns, dct.Apply, dct.ApplyAdjoint),
                    _ => throw new ArgumentException($"Unknown operator '{kind}'."),
                };
                (Loss loss, double[] gradient) = (Loss.StudentT(1), new double[a.Columns]);
                double[] target = random.Target(a, 20, loss);
                new LossObjective(a, target, loss).Gradient(new double[a.Columns], gradient);
                return new(a, target, loss, 0.1 * Math.Abs(Tensor.MaxMagnitude<double>(gradient)));
            },
            method
        );

    /// <summary>The paper's problem in the form that the literature solves at large sizes: nu = 0.25, and lambda at a tenth of its largest useful value.</summary>
    public static Workload Transform(string name, int columns, double decibels) =>
        Workload.Solve(name, () =>
            Problem.Generate(columns, columns / 40, decibels, seed: 1, nu: 0.25, lambdaRatio: 0.1)
        );
}
