namespace L1Native;

/// <summary>The penalised quadratic model on the working set. A solver moves <see cref="X"/>, and may overwrite <see cref="Gradient"/>.</summary>
internal sealed class Subproblem
{
    private double[] x = [],
        gradient = [],
        l1 = [],
        ridge = [];

    public int Count { get; private set; }

    public Span<double> X => x.AsSpan(0, Count);

    /// <summary>The smooth part's gradient at X, ridge included.</summary>
    public Span<double> Gradient => gradient.AsSpan(0, Count);

    public Span<double> L1 => l1.AsSpan(0, Count);

    public Span<double> Ridge => ridge.AsSpan(0, Count);

    /// <summary>The most columns that can be independent. A larger support is singular, and Newton steps then shed its entries one at a time.</summary>
    public double Rank { get; private set; }

    /// <summary>How many more entries a sweep may make nonzero.</summary>
    public int Vacancies() => Count <= Rank ? Count : (int)Math.Max(0, 1.1 * Rank + 4 - Vectors.CountNonzeros(X));

    public double Residual() => Penalty.Residual(L1, X, Gradient);

    /// <summary>Takes the given coordinates of the current point, with the penalty multiplied by <paramref name="stage"/>.</summary>
    public void Load(SolveState state, CompositePart part, ReadOnlySpan<int> indices, double stage)
    {
        (Count, Rank) = (indices.Length, part.Ridge.Length > 0 ? double.PositiveInfinity : part.TotalRows);
        if (x.Length < Count)
            (x, gradient, l1, ridge) = (
                new double[2 * Count],
                new double[2 * Count],
                new double[2 * Count],
                new double[2 * Count]
            );
        Vectors.Gather(indices, state.X, x);
        Vectors.Gather(indices, state.Gradient, gradient);
        Vectors.Gather(indices, state.L1, l1);
        Vectors.Scale(stage, L1, l1);
        if (part.Ridge.Length > 0)
            Vectors.Gather(indices, part.Ridge, ridge);
    }
}
