namespace L1Native;

/// <summary>
/// How far a function's derivatives are from central differences. Correct ones give errors below about 1e-6.
/// </summary>
/// <param name="GradientError">The largest relative error of a directional derivative.</param>
/// <param name="HessianError">The largest relative error of a Hessian-vector product, or 0 if it has none.</param>
public readonly record struct DerivativeCheck(double GradientError, double HessianError)
{
    /// <summary>A wrong derivative shows along almost any direction, so a few are enough.</summary>
    private const int Directions = 4;

    /// <summary>Well above the error of central differences, and well below that of a mistake.</summary>
    private const double LargestError = 1e-5;

    /// <summary>
    /// The best step depends on the function's scale, so a range of them is tried. A wrong derivative is wrong at
    /// every step.
    /// </summary>
    private const double LongestStep = 1e-3;
    private const double ShortestStep = 1e-10;
    private const double StepRatio = 10;

    /// <summary>Whether both errors are below 1e-5.</summary>
    public bool Passed => GradientError < LargestError && HessianError < LargestError;

    /// <summary>Checks along a few random directions at x. Choose an x where the gradient is not 0.</summary>
    public static DerivativeCheck Run(ISmoothFunction function, ReadOnlySpan<double> x, int seed = 0)
    {
        ArgumentNullException.ThrowIfNull(function);
        Require.Length(x.Length, function.Dimension, "The point");
        Require.Finite(x, "The point");

        double[] gradient = new double[x.Length];
        function.Gradient(x, gradient);

        var random = new SeededRandom(seed);
        double[] direction = new double[x.Length];
        var worst = new DerivativeCheck(0, 0);
        for (int trial = 0; trial < Directions; trial++)
        {
            for (int j = 0; j < x.Length; j++)
                direction[j] = random.NextGaussian() * Math.Max(1, Math.Abs(x[j]));

            (double gradientError, double hessianError) = CheckAlong(function, x, gradient, direction);
            worst = new(Math.Max(worst.GradientError, gradientError), Math.Max(worst.HessianError, hessianError));
        }

        return worst;
    }

    /// <summary>
    /// Checks a loss's slope and curvature at one prediction and target. Choose a pair where the slope is not 0, and
    /// try each piece of a loss that has several.
    /// </summary>
    public static DerivativeCheck OfLoss(Loss loss, double z, double target)
    {
        ArgumentNullException.ThrowIfNull(loss);
        var oneRow = new SmoothFunction(
            dimension: 1,
            x => loss.Evaluate(x[0], target).Value,
            (x, result) => result[0] = loss.Evaluate(x[0], target).Slope,
            (x, vector, result) => result[0] = loss.Evaluate(x[0], target).Curvature * vector[0]
        );
        return Run(oneRow, [z]);
    }

    /// <summary>The least errors along one direction, over all the steps.</summary>
    private static DerivativeCheck CheckAlong(
        ISmoothFunction function,
        ReadOnlySpan<double> x,
        double[] gradient,
        double[] direction
    )
    {
        double slope = Vectors.Dot(gradient, direction);
        double[] product = new double[x.Length];
        bool hasHessian = SmoothFunction.TryHessianVector(function, x, direction, product);

        double[] point = new double[x.Length];
        double[] ahead = new double[x.Length];
        double[] behind = new double[x.Length];
        double[] difference = new double[x.Length];
        double gradientError = double.PositiveInfinity;
        double hessianError = hasHessian ? double.PositiveInfinity : 0;
        for (double step = LongestStep; step > ShortestStep; step /= StepRatio)
        {
            Vectors.Combine(1, x, step, direction, point);
            double rise = function.Value(point);
            function.Gradient(point, ahead);

            Vectors.Combine(1, x, -step, direction, point);
            rise -= function.Value(point);
            function.Gradient(point, behind);

            double slopeMiss = Math.Abs(rise / (2 * step) - slope);
            gradientError = double.MinNumber(gradientError, Relative(slopeMiss, Math.Abs(slope)));

            double productSize = Math.Sqrt(Vectors.Combine(0.5 / step, ahead, -0.5 / step, behind, difference));
            double productMiss = Math.Sqrt(Vectors.Subtract(difference, product, difference));
            hessianError = double.MinNumber(hessianError, Relative(productMiss, productSize));
        }

        return new(gradientError, hessianError);
    }

    private static double Relative(double error, double size) => error == 0 ? 0 : error / Math.Max(error, size);
}
