namespace L1Native.Bench.Paper;

/// <summary>
/// A regularised proximal Newton method. Its model's Hessian is A'(D + s)A + mu, where s lifts the rows' curvatures D to 0 and mu is a
/// multiple of the residual's square root. Accelerated proximal gradient steps solve the model to a fraction of that residual.
/// </summary>
public sealed class ProximalNewton(Problem problem) : Baseline(problem)
{
    private const double Regularization = 1e-5,
        Accuracy = 0.1,
        Decrease = 1e-4;
    private const int MaxInnerSteps = 10_000;

    private readonly double norm = problem.Operator.NormBound
        ?? throw new ArgumentException("The proximal Newton baseline needs the operator's norm bound.");
    private readonly double[] curvatures = new double[problem.Operator.Rows],
        image = new double[problem.Operator.Rows];

    protected override void Advance()
    {
        Problem.Operator.Apply(X, image);
        for (int i = 0; i < image.Length; i++)
            curvatures[i] = Problem.Loss.Evaluate(image[i], Problem.Target.Span[i]).Curvature;
        Tensor.Add<double>(curvatures, Math.Max(0, -curvatures.Min()), curvatures);
        double residual = WeakResidual(),
            mu = Regularization * Math.Sqrt(residual);
        double[] trial = SolveModel(mu, Accuracy * residual);
        double ceiling = Value + Penalty(X) + Noise,
            demand = Decrease * mu * Math.Pow(Tensor.Distance<double>(trial, X), 2);
        for (; Problem.Objective.Value(trial) + Penalty(trial) > ceiling - demand; demand /= 2)
            Tensor.Lerp<double>(X, trial, 0.5, trial);
        trial.CopyTo(X, 0);
        Value = Evaluate(X, Gradient);
    }

    /// <summary>FISTA, restarted whenever its momentum points uphill.</summary>
    private double[] SolveModel(double mu, double tolerance)
    {
        double length = 1 / (norm * norm * curvatures.Max() + mu);
        double[] point = [.. X],
            ahead = [.. X],
            next = new double[X.Length],
            move = new double[X.Length],
            slope = new double[X.Length];
        for (int steps = 0, run = 0; steps < MaxInnerSteps; steps++)
        {
            Tensor.Subtract<double>(ahead, X, move);
            ModelGradient(move, mu, slope);
            Shrink(ahead, slope, length, next);
            Tensor.Subtract<double>(next, point, move);
            Tensor.Subtract<double>(ahead, next, slope);
            (point, next) = (next, point);
            if (Tensor.Norm<double>(slope) <= length * tolerance)
                break;
            run = Tensor.Dot<double>(slope, move) > 0 ? 0 : run + 1;
            Tensor.MultiplyAdd<double>(move, run / (run + 3.0), point, ahead);
        }

        return point;
    }

    private void ModelGradient(double[] move, double mu, double[] result)
    {
        Operations++;
        Problem.Operator.Apply(move, image);
        Tensor.Multiply<double>(image, curvatures, image);
        Problem.Operator.ApplyAdjoint(image, result);
        Tensor.MultiplyAdd<double>(move, mu, result, result);
        Tensor.Add<double>(result, Gradient, result);
    }
}
