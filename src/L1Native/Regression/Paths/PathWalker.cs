namespace L1Native;

/// <summary>Follows decreasing lambdas from the null model on, each solve warm-started from the last.</summary>
internal sealed class PathWalker
{
    /// <summary>
    /// A nonconvex path looks for a better branch once in this many lambdas. A search costs many solves, but a longer
    /// interval stays longer on a poor branch.
    /// </summary>
    private const int SearchInterval = 8;

    /// <summary>The first search is at the second lambda, where columns begin to enter.</summary>
    private const int FirstSearch = 1;

    private readonly StartSearch search;
    private int visited;

    /// <summary>Takes a fitter that has solved nothing yet.</summary>
    public PathWalker(Fitter fitter)
        : this(fitter, finished: 0)
    {
        LambdaMax = search.FindLambdaMax();
    }

    /// <summary>Takes a fitter that stands where so many lambdas left another. It finds no lambdaMax.</summary>
    public PathWalker(Fitter fitter, int finished)
    {
        Fitter = fitter;
        fitter.ExpectPath();
        search = new StartSearch(fitter);
        Relaxation = new Relaxation(fitter);
        LambdaMax = double.NaN;
        visited = finished;
    }

    public Fitter Fitter { get; }

    public Relaxation Relaxation { get; }

    public double LambdaMax { get; }

    public Position Position => Position.Of(Fitter.Point);

    /// <summary>The default range of a path. Call it before any visit.</summary>
    public LambdaRange FindUsefulRange() => search.FindUsefulRange(LambdaMax);

    /// <summary>Goes on from where another walker stood after so many lambdas.</summary>
    public void Resume(Position position, int finished)
    {
        Fitter.MoveTo(position);
        visited = finished;
    }

    public Outcome Visit(double lambda)
    {
        bool searchIsDue = visited % SearchInterval == FirstSearch;
        visited++;
        search.Prepare(lambda);
        if (searchIsDue)
            search.SearchBriefly(lambda, round: visited);
        return Fitter.Solve(lambda);
    }
}
