namespace L1Native.Bench.Paper;

/// <summary>
/// Accelerated forward-backward splitting, without restarts (Beck and Teboulle, 2009). Each step starts from a point
/// that is carried on along the last move. It costs two gradients, of which one serves only the stopping test.
/// </summary>
public sealed class Fista : ForwardBackward
{
    private readonly double[] previous;
    private readonly double[] ahead;
    private readonly double[] gradientAhead;
    private double t = 1;

    public Fista(Problem problem)
        : base(problem)
    {
        previous = [.. X];
        ahead = new double[X.Length];
        gradientAhead = new double[X.Length];
    }

    protected override void Advance()
    {
        double nextT = (1 + Math.Sqrt(1 + 4 * t * t)) / 2;
        double momentum = (t - 1) / nextT;
        t = nextT;

        Tensor.Subtract<double>(X, previous, ahead);
        Tensor.MultiplyAdd<double>(ahead, momentum, X, ahead);
        X.CopyTo(previous, 0);
        StepFrom(ahead, Evaluate(ahead, gradientAhead), gradientAhead);
    }
}
