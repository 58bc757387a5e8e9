namespace L1Native;

/// <summary>Starts a robust fit from least squares on the clean rows, under the same penalty.</summary>
internal sealed class CleanStart(Fitter fitter, CleanRows rows)
{
    private readonly Fitter squares = Fitter.CreateForManyLambdas(Design.Of(fitter.Job.On(rows.Marks)), Loss.Squared);

    /// <summary>Near a residual of 0, the robust loss is this many times the squared one.</summary>
    private double Curvature => fitter.Response.Loss.CurvatureScale;

    /// <summary>The lambda from which the start is the null model. Call it before any move.</summary>
    public double FindLambdaMax() => squares.FitNullModel() * Curvature;

    /// <summary>
    /// The start leaves residuals of about lambda, and they must end well inside the noise, or every row is an outlier.
    /// Call it straight after <see cref="FindLambdaMax"/>.
    /// </summary>
    public LambdaRange FindUsefulRange(double lambdaMax) =>
        LambdaRange.Of(squares, lambdaMax / Curvature, fitter.Response.Loss.NoiseScale).Times(Curvature);

    public void Move(double lambda)
    {
        squares.Sketch(lambda / Curvature);
        fitter.StartFrom(squares.Model());
    }
}
