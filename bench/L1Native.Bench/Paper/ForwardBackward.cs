namespace L1Native.Bench.Paper;

/// <summary>
/// Forward-backward splitting: proximal gradient steps of length just under 1 / L, where the estimate L of the
/// gradient's Lipschitz constant doubles whenever it proves too small.
/// </summary>
public class ForwardBackward(Problem problem) : Baseline(problem)
{
    /// <summary>The estimate only grows, so it starts low.</summary>
    private const double FirstLipschitz = 1e-3;

    /// <summary>A step of the whole 1 / L would promise no decrease of ZeroFPR's envelope.</summary>
    private const double StepShare = 0.95;

    private readonly double[] next = new double[problem.Operator.Columns];
    private readonly double[] move = new double[problem.Operator.Columns];

    protected double Lipschitz { get; private set; } = FirstLipschitz;

    protected double Length => StepShare / Lipschitz;

    protected override void Advance() => StepFrom(X, Value, Gradient);

    /// <summary>Moves X to the proximal gradient point of another, at which the smooth part is as given.</summary>
    protected void StepFrom(double[] point, double value, double[] gradient)
    {
        double nextValue = TryStep(point, gradient);
        while (nextValue > QuadraticBound(value, gradient))
        {
            Lipschitz *= 2;
            nextValue = TryStep(point, gradient);
        }

        next.CopyTo(X, 0);
        Value = nextValue;
        Differentiate(X, Gradient);
    }

    /// <summary>Sets the next point and the move to it, and returns the smooth part there.</summary>
    private double TryStep(double[] point, double[] gradient)
    {
        SoftThreshold(point, gradient, Length, next);
        Tensor.Subtract<double>(next, point, move);
        return Problem.Objective.Value(next);
    }

    /// <summary>The most that the smooth part can be after the move, if L is large enough.</summary>
    private double QuadraticBound(double value, double[] gradient) =>
        value + Tensor.Dot<double>(gradient, move) + Lipschitz / 2 * Tensor.SumOfSquares<double>(move) + Noise;
}
