namespace L1Native.Bench.Paper;

/// <summary>Where a method stopped. Operations are gradients, Hessian-vector products and oracle calls, as the paper counts them.</summary>
public readonly record struct Finish(ReadOnlyMemory<double> Point, bool Converged, long Iterations, long Operations);

/// <summary>What the paper's three baselines share: they start from A'b, and stop on the weak residual.</summary>
public abstract class Baseline
{
    public const double Tolerance = 1e-6;

    protected Baseline(Problem problem)
    {
        (Problem, X, Gradient) = (problem, new double[problem.Operator.Columns], new double[problem.Operator.Columns]);
        problem.Operator.ApplyAdjoint(problem.Target.Span, X);
        Value = Evaluate(X, Gradient);
    }

    protected Problem Problem { get; }

    protected double[] X { get; }

    /// <summary>The gradient of the smooth part at <see cref="X"/>.</summary>
    protected double[] Gradient { get; }

    /// <summary>The smooth part at <see cref="X"/>.</summary>
    protected double Value { get; set; }

    protected long Operations { get; set; }

    /// <summary>How far rounding may move the objective. A line search that asked for more would never end.</summary>
    protected double Noise => 1e-14 * (Math.Abs(Value) + Penalty(X));

    /// <summary>It also stops at ten times as many operations, since one proximal Newton step may take thousands.</summary>
    public Finish Solve(long maxIterations)
    {
        long iterations = 0;
        for (
            ;
            WeakResidual() > Tolerance && iterations < maxIterations && Operations < 10 * maxIterations;
            iterations++
        )
            Advance();
        return new(X, WeakResidual() <= Tolerance, iterations, Operations);
    }

    /// <summary>Moves <see cref="X"/>, and leaves <see cref="Value"/> and <see cref="Gradient"/> to match it.</summary>
    protected abstract void Advance();

    protected double Evaluate(double[] x, double[] gradient)
    {
        Differentiate(x, gradient);
        return Problem.Objective.Value(x);
    }

    protected void Differentiate(double[] x, double[] gradient)
    {
        Operations++;
        Problem.Objective.Gradient(x, gradient);
    }

    protected double Penalty(double[] x) => Problem.Lambda * Tensor.SumOfMagnitudes<double>(x);

    /// <summary>Sets <paramref name="result"/> to the proximal gradient point of the given step length.</summary>
    protected void Shrink(double[] x, double[] gradient, double length, double[] result)
    {
        double threshold = length * Problem.Lambda;
        for (int j = 0; j < x.Length; j++)
        {
            double moved = x[j] - length * gradient[j];
            result[j] = moved - double.ClampNative(moved, -threshold, threshold);
        }
    }

    protected double WeakResidual()
    {
        double small = Math.Sqrt(Tolerance),
            bound = Problem.Lambda + small * Math.Sqrt(small),
            sum = 0;
        for (int j = 0; j < X.Length; j++)
        {
            double entry =
                Gradient[j]
                + (
                    Math.Abs(X[j]) > small
                        ? Math.CopySign(Problem.Lambda, X[j])
                        : -double.ClampNative(Gradient[j], -bound, bound)
                );
            sum += entry * entry;
        }

        return Math.Sqrt(sum);
    }
}
