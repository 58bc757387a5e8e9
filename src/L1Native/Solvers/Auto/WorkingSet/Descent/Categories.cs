using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// Finds the coded categories in a sparse working set: runs of indicator columns that share no row, and together
/// cover most rows. They are found from the entries, so it does not matter who coded them.
/// </summary>
internal sealed class Categories(WorkingColumns working, int rows)
{
    /// <summary>A run that covers less of the rows is far from the intercept, and single moves serve it well.</summary>
    private const double LeastCoveredShare = 0.5;

    /// <summary>
    /// After a search that found nothing, the next waits for the set's entries to grow by this factor.
    /// </summary>
    private const double GrowthBeforeNextSearch = 1.2;

    /// <summary>The levels' positions in the working set, one category after another.</summary>
    private readonly List<int> levels = [];
    private readonly List<Range> ranges = [];
    private bool[] isLevel = [];

    /// <summary>For each row, the last run that has an entry in it.</summary>
    private int[]? owners;
    private int run;
    private long foundAtVersion = -1;
    private double leastEntriesToSearch;

    public int Count => ranges.Count;

    public ReadOnlySpan<int> LevelsOf(int category) => CollectionsMarshal.AsSpan(levels)[ranges[category]];

    /// <summary>Whether a position belongs to one of the categories.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Holds(int position) => ranges.Count > 0 && isLevel[position];

    public void Clear()
    {
        ranges.Clear();
        foundAtVersion = -1;
    }

    /// <summary>Looks again, if the working set has changed.</summary>
    public void Find()
    {
        if (foundAtVersion == working.Version || !working.IsSparse || working.Entries < leastEntriesToSearch)
            return;

        foundAtVersion = working.Version;
        ListIndicators();
        CutIntoRuns();
        leastEntriesToSearch = Count == 0 ? GrowthBeforeNextSearch * working.Entries : 0;
        if (Count == 0)
            return;

        isLevel = new bool[working.Count];
        for (int category = 0; category < Count; category++)
        {
            foreach (int position in LevelsOf(category))
                isLevel[position] = true;
        }
    }

    /// <summary>Lists the columns whose entries are all equal, in the matrix's order.</summary>
    [MethodImpl(Simd.Hot)]
    private void ListIndicators()
    {
        levels.Clear();
        for (int k = 0; k < working.Count; k++)
        {
            ReadOnlySpan<double> values = working.LineAt(k).Values;
            if (!values.IsEmpty && values[0] == values[^1] && values[1..].SequenceEqual(values[..^1]))
                levels.Add(k);
        }

        int[] order = [.. levels.Select(position => working.Indices[position])];
        order.AsSpan().Sort(CollectionsMarshal.AsSpan(levels));
    }

    private void CutIntoRuns()
    {
        ranges.Clear();
        for (int end = 0; end < levels.Count; )
        {
            run++;
            int start = end;
            int covered = 0;
            for (; end < levels.Count && TryClaimRows(working.LineAt(levels[end]).Indices); end++)
                covered += working.LineAt(levels[end]).Indices.Length;

            if (end - start > 1 && covered >= LeastCoveredShare * rows)
                ranges.Add(start..end);
        }
    }

    /// <summary>Gives some rows to the present run, unless it has one of them already.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryClaimRows(ReadOnlySpan<int> claimed)
    {
        owners ??= new int[rows];
        foreach (int row in claimed)
        {
            if (owners[row] == run)
                return false;
        }

        foreach (int row in claimed)
            owners[row] = run;
        return true;
    }
}
