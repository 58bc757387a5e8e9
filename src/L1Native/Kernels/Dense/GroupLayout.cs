using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>How a list of dense lines is dealt into groups: member s of group g is at g * Step + s * Gap.</summary>
/// <param name="Groups">The number of groups. Some members may lie past the end of the list.</param>
/// <param name="Step">The distance in the list from one group to the next.</param>
/// <param name="Gap">The distance in the list from one member of a group to the next.</param>
/// <param name="FetchesAhead">Whether to ask for later lines before they are needed.</param>
internal readonly record struct GroupLayout(int Groups, int Step, int Gap, bool FetchesAhead)
{
    /// <summary>The longest line that is cheap to fetch ahead whole.</summary>
    private const int ShortLineBytes = 2048;

    /// <summary>Lines that total more than this are taken to come from memory rather than from the cache.</summary>
    private const int CachedBytes = 8_000_000;

    /// <summary>
    /// Members lie an eighth of the list apart, which reads memory as eight unbroken streams. Short lines of a store
    /// that outgrows the cache do better as neighbours, fetched ahead.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static GroupLayout For(long lineBytes, int lines)
    {
        int groups = (lines + LineGroup.Size - 1) / LineGroup.Size;
        if (lineBytes <= ShortLineBytes && lineBytes * lines > CachedBytes)
            return new(groups, Step: LineGroup.Size, Gap: 1, FetchesAhead: true);
        return new(groups, Step: 1, Gap: groups, FetchesAhead: false);
    }
}
