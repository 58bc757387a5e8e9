using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Rough times, in nanoseconds, of the two ways to form a Gram matrix from sparse columns: by the pairs of entries in
/// each row, or by <see cref="SparseSweeps"/>. Sweeps win where few columns are new, or rows hold many entries.
/// </summary>
/// <param name="rows">The rows of data.</param>
/// <param name="from">The first column whose products are wanted.</param>
/// <param name="columns">The number of columns, each of which must be given to <see cref="AddColumn"/> in turn.</param>
internal struct SparseGramCost(double rows, int from, int columns)
{
    // The pairs method sorts the entries by row, and then adds each pair.
    private const double SortingPerRow = 4;
    private const double SortingPerEntry = 4;
    private const double PerPair = 0.8;

    // A sweep reads one row of its table for each entry, which costs more once the table is too long for the cache.
    private const double ClearingPerRow = 1;
    private const double PerCachedEntry = 1;
    private const double PerUncachedEntry = 2.2;
    private const double MostCachedRows = 12_000;
    private const double PerSweptColumn = 15;

    // A thread's share of the sweeps must repay waking it, and clearing a table of its own.
    private const double PerThread = 30_000;
    private const double PerThreadAndRow = 2;

    private int column;
    private double entries;
    private double pairs = SortingPerRow * rows;
    private double sweeps = ClearingPerRow * rows;

    public readonly bool PrefersSweeps => sweeps < pairs && rows <= SparseSweeps.MostRows;

    /// <summary>How many parts the sweeps are worth cutting into.</summary>
    public readonly int SweepParts
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            int sweepCount = (columns - from + SparseSweeps.Height - 1) / SparseSweeps.Height;
            return Math.Min(sweepCount, ThreadTeam.PartsFor(sweeps, PerThread + PerThreadAndRow * rows));
        }
    }

    [MethodImpl(Simd.Inline)]
    public void AddColumn(int ownEntries)
    {
        entries += ownEntries;

        // Pairs are counted as if the entries were spread evenly over the rows.
        bool isNew = column >= from;
        double pairingPerEntry = isNew ? PerPair * entries / rows : 0;
        pairs += ownEntries * (SortingPerEntry + pairingPerEntry);

        bool endsSweep = (column + 1 - from) % SparseSweeps.Height == 0 || column == columns - 1;
        if (isNew && endsSweep)
        {
            double perEntry = rows > MostCachedRows ? PerUncachedEntry : PerCachedEntry;
            sweeps += perEntry * entries + PerSweptColumn * column;
        }

        column++;
    }
}
