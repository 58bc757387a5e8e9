using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Whether a working set is likely to hold the whole support of its stage's solution.</summary>
internal enum Coverage
{
    Partial,
    Complete,
}

/// <summary>
/// Keeps the working set to the support and the columns most likely to join it. A column's kktRatios is the ratio of
/// its gradient to its threshold.
/// </summary>
internal sealed class Recruiter(SolveState state, IColumnProblem objective, WorkingColumns columns, ISetSolver solver)
{
    /// <summary>
    /// Within this factor of the stage, the steepest gradient is taken to mean that the answer is near.
    /// </summary>
    private const double Near = 1.3;

    /// <summary>
    /// The strong rule: near the answer, a gradient seldom moves this share as far as the steepest must.
    /// </summary>
    private const double StrongRuleShare = 0.8;

    /// <summary>
    /// While the support is small, the set grows by this many times the root of the number of columns.
    /// </summary>
    private const double IntakePerRootColumn = 4;

    /// <summary>
    /// A small set grows by no more than half the rows, and these few, since a support seldom outgrows the rows.
    /// </summary>
    private const int SpareIntake = 10;

    /// <summary>A column with Gram entries is dear to bring back, so it stays down to this share of the bar.</summary>
    private const double GramLeniency = 0.9;

    /// <summary>Compacting a Gram matrix pays once it drops this share of the set, and these few more.</summary>
    private const double LeastDismissedShare = 0.2;
    private const int FewestDismissed = 8;

    /// <summary>With this many rows for each column, Gram entries cost far more to rebuild than to keep.</summary>
    private const double RowsPerKeptColumn = 4;

    /// <summary>
    /// On this many entries, an outer step costs enough that a large set is better than a further step.
    /// </summary>
    private const double LargeMatrixEntries = 1e6;

    /// <summary>
    /// Such a set takes in this many columns for each row. With more, its first sweeps would fit the noise.
    /// </summary>
    private const double LargeIntakePerRow = 0.5;

    /// <summary>
    /// A set with this share of the entries takes the rest too, which costs less than further outer steps.
    /// </summary>
    private const double NearlyWholeShare = 0.75;

    /// <summary>
    /// Coordinate descent's cost grows only in proportion to the set, where a Gram matrix's grows as its square.
    /// </summary>
    private bool TakesLargeSets => columns.AllEntries >= LargeMatrixEntries && columns.CanAllBeReadSingly;

    private bool HoldsEveryColumn => columns.Count == objective.Dimension;

    private bool IsNearlyWhole =>
        TakesLargeSets
        && solver.WillUseCopies
        && columns.Entries >= NearlyWholeShare * columns.AllEntries
        && columns.Count >= objective.Dimension / 2;

    /// <summary>
    /// The least multiple of the penalty at which every violator could join at once, if the set may be large.
    /// </summary>
    public double AffordableMultiple()
    {
        if (!TakesLargeSets)
            return double.PositiveInfinity;

        int[] indices = state.Indices;
        int candidates = objective.Penalty.Piece.ListCandidates(objective.X, objective.Gradient, 1, indices);
        using var priorities = new Scratch(candidates);
        Applicants applicants = RankOutsiders(indices.AsSpan(0, candidates), priorities.Span);
        int room = applicants.Required + Intake(applicants.Support);
        if (applicants.Count <= room)
            return 1;

        OrderStatistics.Partition(priorities.Span[..applicants.Count], indices.AsSpan(0, applicants.Count), room);
        return -priorities.Span[room];
    }

    /// <summary>Updates the set for a multiple of the penalty, given the largest kktRatios.</summary>
    public Coverage Recruit(double multiple, double largestRatio)
    {
        bool isNear = largestRatio <= Near * multiple;
        double bar = isNear ? Math.Min(multiple, multiple - StrongRuleShare * (largestRatio - multiple)) : multiple;

        // Descent passes over idle columns by itself, so it keeps a whole set until the answer is near.
        bool keepsEveryColumn = HoldsEveryColumn && !isNear && !solver.HasGram;
        if (!keepsEveryColumn)
            Dismiss(bar, isNear);
        bool admittedAll = Admit(bar);
        if (multiple == 1 && !isNear && IsNearlyWhole)
            Enlist(ListOutsiders());
        objective.Screen?.Sharpen(columns.Indices);

        return HoldsEveryColumn || (admittedAll && isNear) ? Coverage.Complete : Coverage.Partial;
    }

    /// <summary>
    /// Adds the support, and the steepest columns that reach the bar. Returns whether all of those fit.
    /// </summary>
    private bool Admit(double bar)
    {
        int[] indices = state.Indices;
        int candidates = objective.Penalty.Piece.ListCandidates(objective.X, objective.Gradient, bar, indices);
        using var priorities = new Scratch(candidates);
        Applicants applicants = RankOutsiders(indices.AsSpan(0, candidates), priorities.Span);

        int room = applicants.Required + Intake(applicants.Support);
        if (applicants.Count > room)
        {
            OrderStatistics.Partition(priorities.Span[..applicants.Count], indices.AsSpan(0, applicants.Count), room);
            indices.AsSpan(0, room).Sort();
        }

        if (applicants.Count > 0)
            Enlist(indices.AsSpan(0, Math.Min(applicants.Count, room)));
        return applicants.Count <= room;
    }

    private ReadOnlySpan<int> ListOutsiders()
    {
        int count = 0;
        for (int j = 0; j < objective.Dimension; j++)
        {
            if (!columns.Contains(j))
                state.Indices[count++] = j;
        }

        return state.Indices.AsSpan(0, count);
    }

    private void Enlist(ReadOnlySpan<int> joining) =>
        columns.Add(joining, Reserves.Choose(objective, columns, joining));

    /// <summary>
    /// Keeps the candidates that are not yet in the set, and gives the most deserving the lowest numbers.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private Applicants RankOutsiders(Span<int> candidates, Span<double> priorities)
    {
        double[] x = objective.X;
        PenaltyTerms penalty = objective.Penalty.Terms;
        objective.Penalty.Piece.KktRatios(x, objective.Gradient, candidates, priorities);
        int count = 0;
        int required = 0;
        int support = 0;
        for (int k = 0; k < candidates.Length; k++)
        {
            int j = candidates[k];
            bool isInSupport = x[j] != 0 || !penalty.IsAtKink(j, x[j]);
            support += isInSupport ? 1 : 0;
            if (columns.Contains(j))
                continue;

            required += isInSupport ? 1 : 0;
            candidates[count] = j;
            priorities[count] = isInSupport ? double.NegativeInfinity : -priorities[k];
            count++;
        }

        return new(count, required, support);
    }

    /// <summary>How many columns from outside the support may join at once. A large set may double.</summary>
    private int Intake(int support)
    {
        double least = Math.Min(
            IntakePerRootColumn * Math.Sqrt(objective.Dimension),
            objective.TotalRows / 2 + SpareIntake
        );
        if (TakesLargeSets)
            least = Math.Max(least, Math.Min(LargeIntakePerRow * objective.TotalRows, objective.Dimension));
        return (int)Math.Max(support, least);
    }

    /// <summary>Drops the columns at 0 that no longer reach the bar, where that pays.</summary>
    private void Dismiss(double bar, bool isNear)
    {
        ReadOnlySpan<int> kept = ListPromising(solver.HasGram ? GramLeniency * bar : bar);
        if (!DismissalPays(columns.Count - kept.Length, isNear))
            return;

        solver.Retain(kept);
        columns.Retain(kept);
    }

    /// <summary>The positions in the set of the columns that are not 0, or reach the bar.</summary>
    [MethodImpl(Simd.Hot)]
    private ReadOnlySpan<int> ListPromising(double bar)
    {
        double[] x = objective.X;
        ReadOnlySpan<int> members = columns.Indices;
        using var kktRatios = new Scratch(members.Length);
        objective.Penalty.Piece.KktRatios(x, objective.Gradient, members, kktRatios.Span);
        int[] positions = state.Indices;
        int count = 0;
        for (int k = 0; k < members.Length; k++)
        {
            // A free column with no gradient has a kktRatios of NaN, and stays.
            if (x[members[k]] != 0 || !(kktRatios.Span[k] < bar))
                positions[count++] = k;
        }

        return positions.AsSpan(0, count);
    }

    private bool DismissalPays(int dismissed, bool isNear)
    {
        if (dismissed == 0)
            return false;
        if (!solver.HasGram)
            return true;

        // A sample's entries are cheap beside the exact gradients of the many steps that it serves.
        if (solver.HasSampledGram && isNear)
            return true;

        // A quadratic loss's Gram entries never go stale.
        bool isSmall = columns.Count < Math.Min(objective.TotalRows / RowsPerKeptColumn, ColumnSubset.GramLimit / 2);
        if (objective.Loss.IsQuadratic && !columns.IsSparse && isSmall)
            return false;

        return dismissed >= FewestDismissed + columns.Count * LeastDismissedShare;
    }

    /// <param name="Count">The candidates that are outside the set.</param>
    /// <param name="Required">Those of them that are in the support, and so must join.</param>
    /// <param name="Support">The size of the whole support.</param>
    private readonly record struct Applicants(int Count, int Required, int Support);
}
