namespace L1Native.Bench.Paper;

/// <summary>
/// A regularised proximal Newton method. Its model's Hessian is A'(D + s)A + mu, where s lifts the rows' curvatures D
/// to 0. Accelerated proximal gradient steps solve the model.
/// </summary>
public sealed class ProximalNewton(Problem problem) : Baseline(problem)
{
    /// <summary>
    /// Mu over the square root of the residual. A larger value gives shorter steps and easier models.
    /// </summary>
    private const double Regularization = 1e-5;

    /// <summary>The model is solved to this share of the residual.</summary>
    private const double ModelAccuracy = 0.1;

    /// <summary>A whole step must lower the objective by this share of mu times its squared length.</summary>
    private const double SufficientDecrease = 1e-4;

    /// <summary>After this many steps on a model, the point reached is used as it is.</summary>
    private const int MaxInnerSteps = 10_000;

    private readonly double norm = problem.Operator.NormBound
        ?? throw new ArgumentException("The proximal Newton baseline needs the operator's norm bound.");
    private readonly double[] curvatures = new double[problem.Operator.Rows];
    private readonly double[] image = new double[problem.Operator.Rows];

    protected override void Advance()
    {
        UpdateCurvatures();
        double residual = WeakResidual();
        double mu = Regularization * Math.Sqrt(residual);
        double[] trial = SolveModel(mu, ModelAccuracy * residual);
        Backtrack(trial, mu);

        trial.CopyTo(X, 0);
        Value = Evaluate(X, Gradient);
    }

    private void UpdateCurvatures()
    {
        Problem.Operator.Apply(X, image);
        for (int i = 0; i < image.Length; i++)
            curvatures[i] = Problem.Loss.Evaluate(image[i], Problem.Target.Span[i]).Curvature;

        double lift = Math.Max(0, -curvatures.Min());
        Tensor.Add<double>(curvatures, lift, curvatures);
    }

    /// <summary>Moves the trial point halfway back to the current one until the objective falls enough.</summary>
    private void Backtrack(double[] trial, double mu)
    {
        double ceiling = Value + Penalty(X) + Noise;
        double demand = SufficientDecrease * mu * Math.Pow(Tensor.Distance<double>(trial, X), 2);
        while (Problem.Objective.Value(trial) + Penalty(trial) > ceiling - demand)
        {
            Tensor.Lerp<double>(X, trial, 0.5, trial);
            demand /= 2;
        }
    }

    /// <summary>FISTA, restarted whenever its momentum points uphill.</summary>
    private double[] SolveModel(double mu, double tolerance)
    {
        double length = 1 / (norm * norm * curvatures.Max() + mu);
        double[] point = [.. X];
        double[] ahead = [.. X];
        double[] next = new double[X.Length];
        double[] move = new double[X.Length];
        double[] slope = new double[X.Length];
        int sinceRestart = 0;
        for (int step = 0; step < MaxInnerSteps; step++)
        {
            Tensor.Subtract<double>(ahead, X, move);
            ModelGradient(move, mu, slope);
            SoftThreshold(ahead, slope, length, next);

            // The slope becomes that of the model with its penalty, times the step length.
            Tensor.Subtract<double>(next, point, move);
            Tensor.Subtract<double>(ahead, next, slope);
            (point, next) = (next, point);
            if (Tensor.Norm<double>(slope) <= length * tolerance)
                break;

            bool movedUphill = Tensor.Dot<double>(slope, move) > 0;
            sinceRestart = movedUphill ? 0 : sinceRestart + 1;
            double momentum = sinceRestart / (sinceRestart + 3.0);
            Tensor.MultiplyAdd<double>(move, momentum, point, ahead);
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
