namespace L1Native;

/// <summary>
/// The order of a sweep: so many positions on at each step, round and round until all have been visited. Neighbouring
/// dense columns are often correlated, and a sweep that takes them in turn only pushes its error along the line.
/// Sparse columns seldom share rows with their neighbours, and are quickest to read in the order that they lie.
/// </summary>
internal static class VisitOrder
{
    /// <summary>Steps of this share of a circle leave the visited positions most evenly spread.</summary>
    private const double GoldenShare = 0.381966;

    public static int StrideFor(int count, bool isSparse)
    {
        if (isSparse)
            return 1;

        int stride = Math.Max(1, (int)(GoldenShare * count));
        while (GreatestCommonDivisor(stride, count) > 1)
            stride++;
        return stride;
    }

    public static int Next(int position, int stride, int count) =>
        position + stride - (position + stride >= count ? count : 0);

    private static int GreatestCommonDivisor(int a, int b) => b == 0 ? a : GreatestCommonDivisor(b, a % b);
}
