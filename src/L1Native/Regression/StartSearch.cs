namespace L1Native;

/// <summary>
/// Looks for a lower minimum of Student's t loss. Beside the fitter's own point it tries a convex stand-in's solution, a gradual
/// narrowing of nu, and exact fits to a few random rows: each finds minima that the others miss.
/// </summary>
internal sealed class StartSearch(Fitter fitter)
{
    private const int Finalists = 3;

    private Fitter? convex;
    private double[] best = [];
    private double lowest;

    private double Nu => fitter.Response.Loss.Parameter!.Value;

    /// <summary>Huber's loss times 2 / nu has the same curvature at 0 and the same greatest slope.</summary>
    private Fitter Convex => convex ??= fitter.With(Loss.Huber(Math.Sqrt(Nu) / 2));

    /// <summary>The number of starts that a fit screens.</summary>
    public static int CountFor(FitOptions options) =>
        options.Loss.IsConvex ? 1 : options.Starts ?? (options.Method == Method.Auto && options.Start.IsEmpty ? 50 : 1);

    /// <summary>Where the stand-in's coefficients all vanish. Good minima can outlive lambdaMax, since at 0 every residual looks like an outlier.</summary>
    public double ConvexLambdaMax() => Convex.FitNullModel() * 2 / Nu;

    /// <summary>Leaves the fitter at the best point found. Each round draws its own rows, so a resumed path draws the same.</summary>
    public void Run(double lambda, int starts, bool narrowing, int round = 0)
    {
        if (starts <= 1)
            return;
        (best, lowest) = ([], double.PositiveInfinity);
        Try(lambda);
        Convex.Sketch(lambda * Nu / 2);
        fitter.StartFrom(Convex);
        Try(lambda);
        if (starts > 2 && narrowing)
            Narrow(lambda);
        if (starts > 3)
        {
            fitter.Part.MoveTo(best);
            foreach (
                double[] start in new ElementalStarts(fitter, new(fitter.Design.Job.Options.Seed + round)).Best(
                    starts - 3,
                    Finalists
                )
            )
            {
                fitter.Part.MoveTo(start);
                Try(lambda);
            }
        }

        fitter.Part.MoveTo(best);
    }

    private void Try(double lambda)
    {
        double objective = fitter.Sketch(lambda).Objective;
        if (objective < lowest || best.Length == 0)
            (best, lowest) = ([.. fitter.Part.X], objective);
    }

    /// <summary>From a nu so wide that the loss is nearly quadratic, in a few geometric steps. Lambda keeps pace with the loss's greatest slope.</summary>
    private void Narrow(double lambda)
    {
        double width =
            Math.Min(
                3 * fitter.Design.Job.Statistics.RootMeanSquare(fitter.Part.Rows.Targets),
                30 * fitter.Response.Spread
            )
            * fitter.Response.Unit
            / Math.Sqrt(Nu);
        int stages = (int)Math.Min(5, Math.Ceiling(Math.Log2(Math.Max(width, 1))));
        Fitter? wider = null;
        for (int stage = stages; stage > 0; stage--)
        {
            double factor = Math.Pow(width, (double)stage / stages);
            Fitter next = fitter.With(Loss.StudentT(Nu * factor * factor));
            if (wider is not null)
                next.StartFrom(wider);
            (wider = next).Sketch(lambda / factor / factor);
        }

        if (wider is null)
            return;
        fitter.StartFrom(wider);
        Try(lambda);
    }
}
