namespace L1Native.Bench.Paper;

/// <summary>
/// Where a method stopped. Operations are gradients, Hessian-vector products and oracle calls, as the paper counts
/// them.
/// </summary>
public readonly record struct Finish(ReadOnlyMemory<double> Point, bool Converged, long Iterations, long Operations);

/// <summary>What the paper's three baselines share: they start from A'b, and stop on the weak residual.</summary>
public abstract class Baseline
{
    public const double Tolerance = 1e-6;

    /// <summary>One proximal Newton step may take thousands of operations, so they have a limit too.</summary>
    private const int OperationsPerIteration = 10;

    /// <summary>The share of the objective that may be rounding error.</summary>
    private const double RelativeNoise = 1e-14;

    protected Baseline(Problem problem)
    {
        Problem = problem;
        X = new double[problem.Operator.Columns];
        Gradient = new double[problem.Operator.Columns];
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
    protected double Noise => RelativeNoise * (Math.Abs(Value) + Penalty(X));

    public Finish Solve(long maxIterations)
    {
        long maxOperations = OperationsPerIteration * maxIterations;
        long iterations = 0;
        while (WeakResidual() > Tolerance && iterations < maxIterations && Operations < maxOperations)
        {
            Advance();
            iterations++;
        }

        return new(X, Converged: WeakResidual() <= Tolerance, iterations, Operations);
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
    protected void SoftThreshold(double[] x, double[] gradient, double length, double[] result)
    {
        double threshold = length * Problem.Lambda;
        for (int j = 0; j < x.Length; j++)
        {
            double moved = x[j] - length * gradient[j];
            result[j] = moved - double.ClampNative(moved, -threshold, threshold);
        }
    }

    /// <summary>The norm of the paper's g^epsilon, which treats small entries as zeros under a wider bound.</summary>
    protected double WeakResidual()
    {
        double small = Math.Sqrt(Tolerance);
        double bound = Problem.Lambda + small * Math.Sqrt(small);
        double sum = 0;
        for (int j = 0; j < X.Length; j++)
        {
            bool isLarge = Math.Abs(X[j]) > small;
            double penaltySlope = isLarge
                ? Math.CopySign(Problem.Lambda, X[j])
                : -double.ClampNative(Gradient[j], -bound, bound);
            double entry = Gradient[j] + penaltySlope;
            sum += entry * entry;
        }

        return Math.Sqrt(sum);
    }
}
