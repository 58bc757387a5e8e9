namespace L1Native.Kernels;

/// <summary>The numbers 0, 1, 2 and so on, for kernels that take an order.</summary>
internal static class Identity
{
    private static int[] numbers = [];

    public static ReadOnlySpan<int> Order(int count)
    {
        int[] known = numbers;
        if (known.Length < count)
        {
            known = new int[2 * count];
            for (int k = 0; k < known.Length; k++)
                known[k] = k;
            numbers = known;
        }

        return known.AsSpan(0, count);
    }
}
