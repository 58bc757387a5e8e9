namespace L1Native;

/// <summary>Starts a robust fit from least squares on the clean rows, under the same penalty.</summary>
internal sealed class CleanStart(Fitter fitter, CleanRows rows)
{
    /// <summary>
    /// A far cell can raise lambdaMax without limit, so a range starts within this factor of the start's.
    /// </summary>
    private const double MostHeadroom = 100;

    private readonly Fitter squares = Fitter.CreateForManyLambdas(Design.Of(fitter.Job.On(rows.Marks)), Loss.Squared);
    private double ownLambdaMax;

    /// <summary>Near a residual of 0, the robust loss is this many times the squared one.</summary>
    private double Curvature => fitter.Response.Loss.CurvatureScale;

    /// <summary>The lambda from which the start is the null model. Call it before any move.</summary>
    public double FindLambdaMax()
    {
        ownLambdaMax = squares.FitNullModel() * Curvature;
        return ownLambdaMax;
    }

    /// <summary>
    /// The start leaves residuals of about lambda, and they must end well inside the noise, or every row is an outlier.
    /// Call it straight after <see cref="FindLambdaMax"/>.
    /// </summary>
    public LambdaRange FindUsefulRange(double lambdaMax)
    {
        double top = ownLambdaMax > 0 ? Math.Min(lambdaMax, MostHeadroom * ownLambdaMax) : lambdaMax;
        return LambdaRange.Of(squares, top / Curvature, fitter.Response.Loss.NoiseScale).Times(Curvature);
    }

    public void Move(double lambda)
    {
        squares.SolveLoosely(lambda / Curvature);
        fitter.StartFrom(squares.Model());
    }
}
