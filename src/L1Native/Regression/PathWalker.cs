namespace L1Native;

/// <summary>Follows decreasing lambdas, each solve warm-started from the last.</summary>
internal sealed class PathWalker
{
    /// <summary>A nonconvex path looks for a better branch at every so many points.</summary>
    private const int SearchInterval = 8;

    private readonly StartSearch search;
    private readonly int starts;
    private int visited;

    public PathWalker(Design design, Loss loss, bool compressible = true)
    {
        FitOptions options = design.Job.Options;
        var response = new Response(design.Job, loss);
        Fitter = new Fitter(
            design,
            response,
            options.L1Ratio,
            compressible ? RowCompression.TryCreate(design, response) : null
        );
        (search, starts, LambdaMax) = (new StartSearch(Fitter), StartSearch.CountFor(options), Fitter.FitNullModel());
    }

    public Fitter Fitter { get; }

    public double LambdaMax { get; }

    public Position Position
    {
        get
        {
            double[] x = Fitter.Part.X;
            int[] indices = [.. Enumerable.Range(0, x.Length).Where(j => x[j] != 0)];
            return new(indices, Array.ConvertAll(indices, j => x[j]));
        }
    }

    /// <summary>The user's lambdas, or a geometric sequence from <paramref name="top"/> down.</summary>
    public static double[] Grid(FitJob job, double top)
    {
        FitOptions options = job.Options;
        if (!options.Lambdas.IsEmpty)
            return options.Lambdas.ToArray();
        double ratio = options.MinRatio ?? (job.CountRows() < job.Matrix.Columns ? 0.01 : 1e-4);
        double[] grid = new double[options.PathCount];
        for (int k = 0; k < grid.Length; k++)
            grid[k] = top * Math.Pow(ratio, k / Math.Max(1.0, grid.Length - 1));
        return grid;
    }

    /// <summary>Goes on from where another walker stood after so many lambdas.</summary>
    public void Resume(Position position, int finished)
    {
        Vectors.Scatter(position.Indices, position.Values, Fitter.Part.X);
        Fitter.Part.MoveTo(Fitter.Part.X);
        visited = finished;
    }

    public Outcome Visit(double lambda)
    {
        if (visited++ % SearchInterval == 1)
            search.Run(lambda, Math.Min(starts, 3 + starts / 5), narrowing: false, round: visited);
        return Fitter.Solve(lambda);
    }
}
