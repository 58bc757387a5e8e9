namespace L1Native.Kernels;

/// <summary>The numbers 0, 1, 2 and so on, for kernels that take an order.</summary>
internal static class Identity
{
    /// <summary>This covers every factorisation. A longer table lasts only until it is collected.</summary>
    private const int KeptCount = 1 << 13;

    private static readonly int[] Kept = [.. Enumerable.Range(0, KeptCount)];
    private static readonly WeakReference<int[]> Longest = new(Kept);

    public static ReadOnlySpan<int> Order(int count)
    {
        if (count <= KeptCount)
            return Kept.AsSpan(0, count);

        // Threads that race here build tables that agree, so either may win.
        if (!Longest.TryGetTarget(out int[]? known) || known.Length < count)
        {
            known = [.. Enumerable.Range(0, count)];
            Longest.SetTarget(known);
        }

        return known.AsSpan(0, count);
    }
}
