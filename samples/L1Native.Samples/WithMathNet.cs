using L1Native;
using MathNet.Numerics.LinearAlgebra;

namespace Samples;

/// <summary>Math.NET's matrices in, and its vectors out.</summary>
internal static class WithMathNet
{
    public static void Run()
    {
        Matrix<double> x = Matrix<double>.Build.Random(50, 200, seed: 1);
        Vector<double> y = 3 * x.Column(7) - 2 * x.Column(90);

        FitResult fit = Lasso.Fit(x.AsOperator(), y.AsSpan(), new() { LambdaRatio = 0.01 });
        Vector<double> coefficients = fit.Model.Coefficients.ToVector();
        Vector<double> fitted = fit.Model.Predict(x);

        double error = Check.Distance([coefficients[7], coefficients[90]], [3, -2]);
        Check.That(fit.Nonzeros == 2 && error < 0.1, "50 rows find the 2 true columns of 200");
        Check.That((fitted - y).L2Norm() < 0.05 * y.L2Norm(), "the fitted values follow the target");
    }
}
