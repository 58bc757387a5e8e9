namespace L1Native.Tests.Kernels;

/// <summary>Seeded inputs and assertions that the kernel and operator tests share.</summary>
internal static class Numbers
{
    public static double[] Random(int length, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, length).Select(_ => 2 * random.NextDouble() - 1)];
    }

    /// <summary>An output buffer that shows any entry which a kernel reads or fails to write.</summary>
    public static double[] Poisoned(int length) => [.. Enumerable.Repeat(double.NaN, length)];

    /// <summary>Distinct indices below <paramref name="length"/>, in no order.</summary>
    public static int[] Subset(int length, int count, int seed)
    {
        int[] all = [.. Enumerable.Range(0, length)];
        new Random(seed).Shuffle(all);
        return all[..count];
    }

    public static void AssertClose(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double tolerance = 1e-12)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int i = 0; i < expected.Length; i++)
        {
            if (!(Math.Abs(expected[i] - actual[i]) <= tolerance * (1 + Math.Abs(expected[i]))))
            {
                Assert.Fail($"Entry {i} of {expected.Length} is {actual[i]:R}, but should be {expected[i]:R}.");
            }
        }
    }

    public static void AssertWarmCallsAllocateNothing(Action action)
    {
        // Warming takes an unknown number of calls: the caller may meet a part late, or find the team busy and start it
        // later.
        long allocated = long.MaxValue;
        for (int round = 0; round < 10 && allocated != 0; round++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < 3; i++)
                action();
            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, allocated);
    }
}
