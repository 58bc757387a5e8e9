namespace L1Native.Bench.Paper;

/// <summary>
/// ZeroFPR (Themelis, Stella and Patrinos, 2018): an L-BFGS step on the fixed-point residual, searched on the
/// forward-backward envelope, and then a forward-backward step. It stops only after the latter, whose points have exact
/// zeros.
/// </summary>
public sealed class ZeroFpr(Problem problem) : ForwardBackward(problem)
{
    /// <summary>A direction that fails at all these lengths is dropped, with the memory that gave it.</summary>
    private const int MaxHalvings = 20;

    private readonly Lbfgs memory = new(problem.Operator.Columns, capacity: 10);
    private readonly double[] residual = new double[problem.Operator.Columns];
    private readonly double[] direction = new double[problem.Operator.Columns];
    private readonly double[] trial = new double[problem.Operator.Columns];
    private readonly double[] trialGradient = new double[problem.Operator.Columns];
    private readonly double[] trialResidual = new double[problem.Operator.Columns];

    /// <summary>
    /// The most that the envelope may be after the next L-BFGS step, or null if that step is skipped.
    /// </summary>
    private double? ceiling;

    protected override void Advance()
    {
        if (ceiling.HasValue)
            QuasiNewtonStep(ceiling.Value);
        ceiling = NextCeiling();

        double lipschitzBefore = Lipschitz;
        base.Advance();
        if (Lipschitz != lipschitzBefore)
        {
            // Another step length means another residual map and another envelope.
            memory.Clear();
            ceiling = null;
        }
    }

    /// <summary>The envelope must fall by half of what the forward-backward step alone is sure to give.</summary>
    private double NextCeiling()
    {
        double envelope = Envelope(X, Value, Gradient, residual);
        double demand = (1 / Length - Lipschitz) / 4 * Tensor.SumOfSquares<double>(residual);
        return envelope - demand + Noise;
    }

    private void QuasiNewtonStep(double bound)
    {
        Envelope(X, Value, Gradient, residual);
        memory.Apply(residual, direction);
        for (int halvings = 0; halvings < MaxHalvings; halvings++)
        {
            Tensor.MultiplyAdd<double>(direction, -Math.ScaleB(1, -halvings), X, trial);
            double value = Evaluate(trial, trialGradient);
            double envelope = Envelope(trial, value, trialGradient, trialResidual);
            if (envelope <= bound)
            {
                AcceptTrial(value);
                return;
            }
        }

        memory.Clear();
    }

    private void AcceptTrial(double value)
    {
        memory.Add(X, trial, residual, trialResidual);
        trial.CopyTo(X, 0);
        trialGradient.CopyTo(Gradient, 0);
        Value = value;
    }

    /// <summary>
    /// The forward-backward envelope at x. Sets <paramref name="result"/> to x less its forward-backward point.
    /// </summary>
    private double Envelope(double[] x, double value, double[] gradient, double[] result)
    {
        SoftThreshold(x, gradient, Length, result);
        double penalty = Penalty(result);
        Tensor.Subtract<double>(x, result, result);

        double linear = Tensor.Dot<double>(gradient, result);
        double quadratic = Tensor.SumOfSquares<double>(result) / (2 * Length);
        return value - linear + quadratic + penalty;
    }
}
