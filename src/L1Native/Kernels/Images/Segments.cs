namespace L1Native.Kernels;

/// <summary>A stretch of one row.</summary>
internal readonly record struct Segment(int Row, int From, int Length)
{
    /// <summary>The same with a margin at each end, which may pass the ends of the row.</summary>
    public Segment Widened(int margin) => new(Row, From - margin, Length + 2 * margin);
}

/// <summary>
/// Cuts the rows of an image into stretches that fit the cache, so that threads can share even one row.
/// </summary>
internal readonly struct Segments(int rows, int width)
{
    public const int Longest = 1024;

    private readonly int perRow = (width + Longest - 1) / Longest;

    public Segment this[int index]
    {
        get
        {
            (int row, int place) = Math.DivRem(index, perRow);
            return new(row, place * Longest, Math.Min(Longest, width - place * Longest));
        }
    }

    public (int From, int To) Share(int part, int parts) => ThreadTeam.Share(rows * perRow, part, parts, multiple: 1);
}
