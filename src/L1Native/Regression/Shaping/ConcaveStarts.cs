namespace L1Native;

/// <summary>
/// Looks for a low minimum under MCP or SCAD at one lambda. It follows the path down from lambdaMax, which lets the
/// strongest columns in first, and it descends from the lasso's answer, which has weighed all columns together.
/// </summary>
internal static class ConcaveStarts
{
    /// <summary>
    /// Each lambda on the way is this share of the last. Longer strides let in columns that do not belong.
    /// </summary>
    private const double Stride = 0.85;

    /// <summary>To a lambda very far below lambdaMax, the strides lengthen to stay within this many.</summary>
    private const int MostStrides = 50;

    /// <summary>Takes a fitter at the null model, and leaves it at the best point found.</summary>
    public static void Search(Fitter fitter, double lambdaMax, double lambda)
    {
        FitOptions options = fitter.Job.Options;
        bool isWanted =
            options.Shape != PenaltyShape.L1 && options.Start.IsEmpty && options.Starts != 1 && !options.Loss.IsBounded;
        if (!isWanted || lambda == 0 || lambda >= lambdaMax)
            return;

        double alongPath = FollowPath(fitter, lambdaMax, lambda);
        double[] pathsEnd = fitter.Point.ToArray();

        Fitter lasso = fitter.With(fitter.Form with { Shape = PenaltyShape.L1 });
        lasso.SolveLoosely(lambda);
        fitter.MoveTo(lasso.Point);
        if (!(fitter.SolveLoosely(lambda).Objective < alongPath))
            fitter.MoveTo(pathsEnd);
    }

    private static double FollowPath(Fitter fitter, double lambdaMax, double lambda)
    {
        int strides = (int)Math.Min(MostStrides, Math.Ceiling(Math.Log(lambda / lambdaMax) / Math.Log(Stride)));
        for (int stride = 1; stride < strides; stride++)
            fitter.SolveLoosely(lambdaMax * Math.Pow(lambda / lambdaMax, (double)stride / strides));

        return fitter.SolveLoosely(lambda).Objective;
    }
}
