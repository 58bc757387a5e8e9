namespace L1Native.Bench.Paper;

/// <summary>
/// ZeroFPR (Themelis, Stella and Patrinos, 2018): an L-BFGS step on the fixed-point residual, searched on the forward-backward envelope,
/// and then a forward-backward step. It stops only after the latter, whose points have exact zeros.
/// </summary>
public sealed class ZeroFpr(Problem problem) : ForwardBackward(problem)
{
    private const int MaxHalvings = 20;

    private readonly Lbfgs memory = new(problem.Operator.Columns, 10);
    private readonly double[] residual = Vector(problem),
        direction = Vector(problem);
    private readonly double[] trial = Vector(problem),
        trialGradient = Vector(problem),
        trialResidual = Vector(problem);
    private double? ceiling;

    protected override void Advance()
    {
        if (ceiling is double bound)
            QuasiNewtonStep(bound);
        SetCeiling();
        double lipschitz = Lipschitz;
        base.Advance();
        if (Lipschitz == lipschitz)
            return;

        // Another step length means another residual map and another envelope.
        memory.Clear();
        ceiling = null;
    }

    private static double[] Vector(Problem problem) => new double[problem.Operator.Columns];

    /// <summary>The next point must bring the envelope down by half of what the forward-backward step alone is sure to.</summary>
    private void SetCeiling() =>
        ceiling =
            Envelope(X, Value, Gradient, residual)
            - (1 / Length - Lipschitz) / 4 * Tensor.SumOfSquares<double>(residual)
            + Noise;

    private void QuasiNewtonStep(double bound)
    {
        Envelope(X, Value, Gradient, residual);
        memory.Apply(residual, direction);
        for (int halvings = 0; halvings < MaxHalvings; halvings++)
        {
            Tensor.MultiplyAdd<double>(direction, -Math.ScaleB(1, -halvings), X, trial);
            double value = Evaluate(trial, trialGradient);
            if (!(Envelope(trial, value, trialGradient, trialResidual) <= bound))
                continue;
            memory.Add(X, trial, residual, trialResidual);
            trial.CopyTo(X, 0);
            trialGradient.CopyTo(Gradient, 0);
            Value = value;
            return;
        }

        memory.Clear();
    }

    /// <summary>The forward-backward envelope at x. Sets <paramref name="result"/> to x less its forward-backward point.</summary>
    private double Envelope(double[] x, double value, double[] gradient, double[] result)
    {
        Shrink(x, gradient, Length, result);
        double penalty = Penalty(result);
        Tensor.Subtract<double>(x, result, result);
        return value
            - Tensor.Dot<double>(gradient, result)
            + Tensor.SumOfSquares<double>(result) / (2 * Length)
            + penalty;
    }
}
