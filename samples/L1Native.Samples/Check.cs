namespace Samples;

/// <summary>Each sample checks its own result, so that a wrong answer fails the run.</summary>
internal static class Check
{
    public static int Failures { get; private set; }

    public static void That(bool holds, string claim)
    {
        Console.WriteLine($"{(holds ? "ok" : "FAILED")}: {claim}");
        if (!holds)
            Failures++;
    }

    /// <summary>The largest difference between two entries at the same place.</summary>
    public static double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double largest = 0;
        for (int i = 0; i < a.Length; i++)
            largest = Math.Max(largest, Math.Abs(a[i] - b[i]));
        return largest;
    }
}
