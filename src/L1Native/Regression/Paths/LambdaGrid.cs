namespace L1Native;

/// <summary>The decreasing lambdas of a path or a cross-validation.</summary>
internal static class LambdaGrid
{
    /// <summary>With more columns than rows, small lambdas only interpolate the data, and slowly.</summary>
    private const double WideMinRatio = 0.01;

    /// <summary>Otherwise the grid runs on until the fit is nearly the unpenalised one.</summary>
    private const double TallMinRatio = 1e-4;

    /// <summary>The user's lambdas, or a geometric sequence from <paramref name="top"/> down.</summary>
    public static double[] For(FitJob job, double top)
    {
        FitOptions options = job.Options;
        if (!options.Lambdas.IsEmpty)
            return options.Lambdas.ToArray();

        return Geometric(top, options.MinRatio ?? DefaultMinRatio(job), options.PathCount);
    }

    private static double DefaultMinRatio(FitJob job)
    {
        bool isWide = job.Statistics.CountWeightedRows() < job.Matrix.Columns;
        return isWide ? WideMinRatio : TallMinRatio;
    }

    private static double[] Geometric(double top, double minRatio, int count)
    {
        double steps = Math.Max(1, count - 1);
        double[] lambdas = new double[count];
        for (int k = 0; k < count; k++)
            lambdas[k] = top * Math.Pow(minRatio, k / steps);
        return lambdas;
    }
}
