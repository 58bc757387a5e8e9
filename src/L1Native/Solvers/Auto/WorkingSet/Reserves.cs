using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The columns most likely to join a working set later. Copying columns from a dense matrix that is stored by rows
/// takes a pass over it, however few they are, so these are copied along with the ones that join now.
/// </summary>
internal static class Reserves
{
    /// <summary>One in this many columns may be a reserve. Copying that many costs less than a whole product.</summary>
    private const int ColumnsPerReserve = 32;

    /// <summary>A large first set foretells a large support, so it may bring this many times its size.</summary>
    private const int ReservesPerFirstColumn = 4;

    /// <summary>
    /// Even then it brings only one column in this many, as more would cost the passes that they save.
    /// </summary>
    private const int LeastColumnsPerReserve = 8;

    /// <summary>
    /// Reserves are renewed only if they would outnumber the newcomers that lack copies by this factor. More such
    /// newcomers show that the gradient is changing too fast to foretell the next ones.
    /// </summary>
    private const int LeastReservesPerMiss = 8;

    /// <summary>The columns to copy along with those that are joining the set, the steepest first.</summary>
    public static int[] Choose(IColumnProblem objective, WorkingColumns columns, ReadOnlySpan<int> joining)
    {
        int misses = columns.IsSparse ? 0 : columns.CountMissingCopies(joining);
        if (misses == 0)
            return [];

        int wanted = objective.Dimension / ColumnsPerReserve;
        if (!columns.HasCopies)
            wanted = Math.Clamp(ReservesPerFirstColumn * misses, wanted, objective.Dimension / LeastColumnsPerReserve);
        else if (wanted < LeastReservesPerMiss * misses)
            return [];

        return SteepestOutsiders(objective, columns, joining, wanted);
    }

    [MethodImpl(Simd.Hot)]
    private static int[] SteepestOutsiders(
        IColumnProblem objective,
        WorkingColumns columns,
        ReadOnlySpan<int> joining,
        int wanted
    )
    {
        using var priorities = new Scratch(objective.Dimension);
        objective.Penalty.Piece.KktRatios(
            objective.X,
            objective.Gradient,
            Identity.Order(objective.Dimension),
            priorities.Span
        );
        for (int j = 0; j < objective.Dimension; j++)
        {
            double kktRatios = priorities.Span[j];
            priorities.Span[j] = kktRatios > 0 && !columns.Contains(j) ? -kktRatios : 0;
        }

        foreach (int j in joining)
            priorities.Span[j] = 0;

        int count = Math.Min(wanted, Vectors.CountNonzeros(priorities.Span));
        int[] order = Identity.Order(objective.Dimension).ToArray();
        OrderStatistics.Partition(priorities.Span, order, count);

        int[] reserves = order[..count];
        priorities.Span[..count].Sort(reserves.AsSpan());
        return reserves;
    }
}
