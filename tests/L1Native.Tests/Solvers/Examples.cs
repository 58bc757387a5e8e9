using L1Native.Tests.Objectives;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Solvers;

/// <summary>Problems that the solver tests share, and an independent check of an answer.</summary>
internal static class Examples
{
    public const double ToyLambda = 1e-4;

    public static TheoryData<Method> Methods => [Method.Auto, Method.Pgn2cm, Method.Hpgncm];

    /// <summary>
    /// The paper's toy: two double wells and a third quartic, tilted so that (2, -2, 0) is nearly stationary.
    /// </summary>
    public static SmoothFunction Toy { get; } = Separable(3, (j, x) =>
        {
            double nudge = 1e-6 / Math.Sqrt(3),
                tilt = j == 0 ? -ToyLambda - nudge
                : j == 1 ? ToyLambda + nudge
                : nudge - ToyLambda;
            (double a, double b) =
                j == 0 ? (x - 1, x - 3)
                : j == 1 ? (x + 1, x + 3)
                : (x, x - 1);
            return (a * a * b * b + tilt * x, 2 * a * b * (a + b) + tilt, 2 * (a * a + 4 * a * b + b * b));
        });

    public static SmoothFunction Separable(
        int n,
        Func<int, double, (double Value, double Slope, double Curvature)> term
    ) =>
        new(
            n,
            x => x.ToArray().Select((entry, j) => term(j, entry).Value).Sum(),
            (x, result) => x.ToArray().Select((entry, j) => term(j, entry).Slope).ToArray().CopyTo(result),
            (x, v, result) =>
                x.ToArray()
                    .Zip(v.ToArray())
                    .Select((pair, j) => term(j, pair.First).Curvature * pair.Second)
                    .ToArray()
                    .CopyTo(result)
        );

    public static ILinearOperator As(string kind, ILinearOperator a) =>
        kind switch
        {
            "dense" => DenseOperator.CopyOf(a),
            "sparse" => SparseOperator.CopyOf(a),
            "callback" => new CallbackOperator(a.Rows, a.Columns, a.Apply, a.ApplyAdjoint),
            _ => a,
        };

    public static Problem On(this Problem problem, string kind) =>
        new(As(kind, problem.Operator), problem.Target, problem.Loss, problem.Lambda);

    public static double[] Adjoint(this Problem problem) =>
        Matrices.ApplyAdjoint(problem.Operator, problem.Target.ToArray());

    public static Matrix<double> MatrixOf(Problem problem) =>
        PartialDctTests.Cosines(problem.Operator.Columns, ((PartialDct)problem.Operator).RowIndices.ToArray());

    /// <summary>Recomputes the objective, the true residual and the least curvature on the support.</summary>
    public static void AssertStrong(Matrix<double> a, Problem problem, SolveResult result)
    {
        Assert.Equal(
            (SolveStatus.Converged, problem.Loss.IsConvex ? CertificateKind.Convex : CertificateKind.Strong),
            (result.Status, result.Certificate.Kind)
        );
        (Vector<double> x, double[] b) = (Vector<double>.Build.Dense(result.Point.ToArray()), problem.Target.ToArray());
        Vector<double> z = a * x,
            gradient = a.TransposeThisAndMultiply(z.MapIndexed((i, at) => Formulas.Slope(problem.Loss, at, b[i])));
        double objective =
            z.Select((at, i) => Formulas.Value(problem.Loss, at, b[i])).Sum() + problem.Lambda * x.L1Norm();
        Assert.Equal(objective, result.Objective, 1e-9 * (1 + Math.Abs(objective)));
        Assert.InRange(
            x.MapIndexed((j, entry) => Formulas.Violation(entry, gradient[j], problem.Lambda), Zeros.Include).L2Norm(),
            0,
            1.1 * result.Tolerance
        );
        if (problem.Loss.IsConvex || result.Nonzeros == 0)
            return;
        Matrix<double> support = Matrix<double>.Build.DenseOfColumnVectors(
            a.EnumerateColumns().Where((_, j) => x[j] != 0)
        );
        Matrix<double> weighted = support.MapIndexed(
            (i, _, entry) => entry * Formulas.StudentCurvature(problem.Loss.Parameter!.Value, b[i] - z[i])
        );
        Assert.True(
            support.TransposeThisAndMultiply(weighted).Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real)
                >= -Math.Sqrt(result.Tolerance)
        );
    }
}
