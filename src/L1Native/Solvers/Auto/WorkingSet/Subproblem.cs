namespace L1Native;

/// <summary>
/// The penalised quadratic model on the working set. A solver moves <see cref="X"/>, and may overwrite
/// <see cref="Gradient"/>.
/// </summary>
internal sealed class Subproblem
{
    /// <summary>
    /// A support must be able to pass the rank a little, or a new column could never displace an old one.
    /// </summary>
    private const double SupportPerRank = 1.1;
    private const int SpareSupport = 4;

    private double[] x = [];
    private double[] gradient = [];

    /// <summary>
    /// The most columns that can be independent. A larger support is singular, and Newton steps then shed its
    /// entries one at a time.
    /// </summary>
    private double rank;

    public int Count { get; private set; }

    public Span<double> X => x.AsSpan(0, Count);

    /// <summary>The gradient at X, with that of the penalty's smooth piece.</summary>
    public Span<double> Gradient => gradient.AsSpan(0, Count);

    public Penalty Penalty { get; } = new(0);

    /// <summary>How many more entries a sweep may make nonzero.</summary>
    public int Vacancies()
    {
        if (Count <= rank)
            return Count;

        double largestSupport = SupportPerRank * rank + SpareSupport;
        return (int)Math.Max(0, largestSupport - Penalty.CountSupport(X));
    }

    /// <summary>Adds a move to the point, but leaves the gradient to the caller.</summary>
    public void Advance(ReadOnlySpan<double> move)
    {
        Vectors.AddScaled(1, move, X);
        Penalty.Settle(X, move, step: 1);
    }

    public double Residual() => Penalty.Residual(X, Gradient);

    public bool Meets(Accuracy goal) => Residual() <= goal.Residual || MeetsGap(goal);

    public bool MeetsGap(Accuracy goal) => goal.Gap > 0 && Penalty.EstimateGap(X, Gradient, goal.Objective) <= goal.Gap;

    /// <summary>Takes the given coordinates of the objective's point, under a multiple of its penalty.</summary>
    public void Load(IColumnProblem objective, ReadOnlySpan<int> indices, double multiple)
    {
        Count = indices.Length;
        rank = objective.Penalty.Smooth.IsPresent ? double.PositiveInfinity : objective.TotalRows;
        if (x.Length < Count)
        {
            x = new double[2 * Count];
            gradient = new double[2 * Count];
        }

        Vectors.Gather(indices, objective.X, x);
        Vectors.Gather(indices, objective.Gradient, gradient);
        Penalty.Take(objective.Penalty, indices, multiple);
    }
}
