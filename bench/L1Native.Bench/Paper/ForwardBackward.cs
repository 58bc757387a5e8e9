namespace L1Native.Bench.Paper;

/// <summary>Forward-backward splitting: proximal gradient steps of length 0.95 / L, with L doubled whenever it proves too small.</summary>
public class ForwardBackward(Problem problem) : Baseline(problem)
{
    private readonly double[] next = new double[problem.Operator.Columns],
        move = new double[problem.Operator.Columns];

    protected double Lipschitz { get; private set; } = 1e-3;

    protected double Length => 0.95 / Lipschitz;

    protected override void Advance()
    {
        double value;
        for (; ; Lipschitz *= 2)
        {
            Shrink(X, Gradient, Length, next);
            Tensor.Subtract<double>(next, X, move);
            value = Problem.Objective.Value(next);
            if (
                !(
                    value
                    > Value
                        + Tensor.Dot<double>(Gradient, move)
                        + Lipschitz / 2 * Tensor.SumOfSquares<double>(move)
                        + Noise
                )
            )
                break;
        }

        next.CopyTo(X, 0);
        Value = value;
        Differentiate(X, Gradient);
    }
}
