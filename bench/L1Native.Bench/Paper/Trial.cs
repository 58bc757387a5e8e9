using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Bench.Paper;

/// <summary>One method's run on one problem, measured in the paper's columns. The keys are those of published.csv.</summary>
public static class Trial
{
    public static Finish Solve(string method, Problem problem, SolverOptions options) =>
        method switch
        {
            "FBS" => new ForwardBackward(problem).Solve(options.MaxIterations!.Value),
            "L-BFGS" => new ZeroFpr(problem).Solve(options.MaxIterations!.Value),
            "ProxNewton" => new ProximalNewton(problem).Solve(options.MaxIterations!.Value),
            _ => Describe(
                L1Solver.Minimize(problem, options with { Method = Enum.Parse<Method>(method, ignoreCase: true) })
            ),
        };

    public static Dictionary<string, double> Run(string method, Problem problem, SolverOptions options)
    {
        // Processor time, so that a long run can share the machine.
        TimeSpan start = Environment.CpuUsage.TotalTime;
        Finish finish = Solve(method, problem, options);
        double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;

        // With no steps allowed, HPGNCM only measures its start, and finds the t for G_t.
        SolveResult end = L1Solver.Minimize(
            problem,
            options with
            {
                Method = Method.Hpgncm,
                Start = finish.Point,
                MaxIterations = 0,
                FirstPhaseOnly = true,
            }
        );
        (double plain, double scaled) = SmallestEigenvalues(problem.Objective, finish.Point.ToArray());
        return new()
        {
            ["converged"] = finish.Converged ? 1 : 0,
            ["iterations"] = finish.Iterations,
            ["seconds"] = seconds,
            ["objective"] = end.Objective,
            ["proximal"] = end.Residuals.Proximal,
            ["subgradient"] = end.Residuals.Subgradient,
            ["weak"] = end.Residuals.Weak,
            ["eigenvalue"] = plain,
            ["scaledEigenvalue"] = scaled,
            ["operations"] = finish.Operations,
        };
    }

    /// <summary>Of the Hessian on the support, and of the same with the entries near 0 scaled by their own values.</summary>
    public static (double Plain, double Scaled) SmallestEigenvalues(ISmoothFunction function, double[] x)
    {
        int[] support = [.. Enumerable.Range(0, x.Length).Where(j => x[j] != 0)];
        if (support.Length == 0)
            return (double.PositiveInfinity, double.PositiveInfinity);
        Matrix<double> hessian = CreateMatrix.DenseOfColumnArrays(
            support.Select(column =>
            {
                double[] unit = new double[x.Length],
                    product = new double[x.Length];
                unit[column] = 1;
                function.HessianVector(x, unit, product);
                return Array.ConvertAll(support, j => product[j]);
            })
        );
        double[] scales = Array.ConvertAll(support, j => Math.Abs(x[j]) > Math.Sqrt(Baseline.Tolerance) ? 1 : x[j]);
        return (Smallest(hessian), Smallest(hessian.MapIndexed((i, j, entry) => scales[i] * entry * scales[j])));
    }

    private static double Smallest(Matrix<double> matrix) =>
        matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);

    private static Finish Describe(SolveResult result) =>
        new(
            result.Point,
            result.Status == SolveStatus.Converged,
            result.Iterations,
            result.Work.Gradients + result.Work.HessianVectors + result.Work.OracleCalls
        );
}
