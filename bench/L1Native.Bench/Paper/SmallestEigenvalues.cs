using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Bench.Paper;

/// <summary>
/// The smallest eigenvalue of the Hessian H on the support, and that of SHS, where S scales each entry near 0 by its
/// own value.
/// </summary>
public readonly record struct SmallestEigenvalues(double Plain, double Scaled)
{
    public static SmallestEigenvalues At(ISmoothFunction function, double[] x)
    {
        int[] support = [.. Enumerable.Range(0, x.Length).Where(j => x[j] != 0)];
        if (support.Length == 0)
            return new(double.PositiveInfinity, double.PositiveInfinity);

        IEnumerable<double[]> columns = support.Select(column => HessianColumn(function, x, column, support));
        Matrix<double> hessian = CreateMatrix.DenseOfColumnArrays(columns);

        double small = Math.Sqrt(Baseline.Tolerance);
        double[] scales = Array.ConvertAll(support, j => Math.Abs(x[j]) > small ? 1 : x[j]);
        Matrix<double> scaled = hessian.MapIndexed((i, j, entry) => scales[i] * entry * scales[j]);
        return new(Smallest(hessian), Smallest(scaled));
    }

    private static double[] HessianColumn(ISmoothFunction function, double[] x, int column, int[] support)
    {
        double[] unit = new double[x.Length];
        unit[column] = 1;
        double[] product = new double[x.Length];
        function.HessianVector(x, unit, product);
        return Array.ConvertAll(support, j => product[j]);
    }

    private static double Smallest(Matrix<double> matrix) =>
        matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
}
