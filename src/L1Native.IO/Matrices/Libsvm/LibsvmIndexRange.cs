namespace L1Native.IO;

/// <summary>The extreme indices of a libsvm file, which settle its base and its width, and where they occur.</summary>
internal sealed class LibsvmIndexRange
{
    /// <summary>The highest index, or -1 where there is none.</summary>
    public int Highest { get; private set; } = -1;

    /// <summary>The first line with the highest index.</summary>
    public long LineOfHighest { get; private set; }

    /// <summary>The first line with the index 0, if there is one.</summary>
    public long? LineOfZero { get; private set; }

    /// <summary>Takes in the lowest and the highest index of a later row.</summary>
    public void Include(int lowest, int highest, long line)
    {
        if (lowest == 0)
            LineOfZero ??= line;
        IncludeHighest(highest, line);
    }

    /// <summary>Takes in the range of later rows. Rows that were taken in before change nothing.</summary>
    public void Include(LibsvmIndexRange later)
    {
        LineOfZero ??= later.LineOfZero;
        IncludeHighest(later.Highest, later.LineOfHighest);
    }

    private void IncludeHighest(int index, long line)
    {
        if (index <= Highest)
            return;
        Highest = index;
        LineOfHighest = line;
    }
}
