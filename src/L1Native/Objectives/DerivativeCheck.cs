namespace L1Native;

/// <summary>How far a function's derivatives are from central differences. Correct ones give errors below about 1e-6.</summary>
/// <param name="GradientError">The largest relative error of a directional derivative.</param>
/// <param name="HessianError">The largest relative error of a Hessian-vector product.</param>
public readonly record struct DerivativeCheck(double GradientError, double HessianError)
{
    private const int Directions = 4;

    /// <summary>Whether both errors are below 1e-5.</summary>
    public bool Passed => GradientError < 1e-5 && HessianError < 1e-5;

    /// <summary>Checks along a few random directions at x. Choose an x where the gradient is not 0.</summary>
    public static DerivativeCheck Run(ISmoothFunction function, ReadOnlySpan<double> x, int seed = 0)
    {
        ArgumentNullException.ThrowIfNull(function);
        Require.Length(x.Length, function.Dimension, "The point");
        Require.Finite(x, "The point");
        int n = x.Length;
        double[] gradient = new double[n],
            direction = new double[n],
            product = new double[n],
            point = new double[n],
            ahead = new double[n],
            behind = new double[n];
        function.Gradient(x, gradient);
        var random = new SeededRandom(seed);
        var worst = new DerivativeCheck(0, 0);
        for (int trial = 0; trial < Directions; trial++)
        {
            for (int j = 0; j < n; j++)
                direction[j] = random.NextGaussian() * Math.Max(1, Math.Abs(x[j]));
            function.HessianVector(x, direction, product);
            double slope = Vectors.Dot(gradient, direction),
                gradientError = double.PositiveInfinity,
                hessianError = double.PositiveInfinity;

            // The best step depends on the function's scale, and a wrong derivative is wrong at every step.
            for (double step = 1e-3; step > 1e-10; step /= 10)
            {
                Vectors.Combine(1, x, step, direction, point);
                double rise = function.Value(point);
                function.Gradient(point, ahead);
                Vectors.Combine(1, x, -step, direction, point);
                rise -= function.Value(point);
                function.Gradient(point, behind);
                double size = Math.Sqrt(Vectors.Combine(0.5 / step, ahead, -0.5 / step, behind, ahead));
                gradientError = double.MinNumber(
                    gradientError,
                    Relative(Math.Abs(rise / (2 * step) - slope), Math.Abs(slope))
                );
                hessianError = double.MinNumber(
                    hessianError,
                    Relative(Math.Sqrt(Vectors.Subtract(ahead, product, behind)), size)
                );
            }

            worst = new(Math.Max(worst.GradientError, gradientError), Math.Max(worst.HessianError, hessianError));
        }

        return worst;
    }

    private static double Relative(double error, double size) => error == 0 ? 0 : error / Math.Max(error, size);
}
