namespace L1Native;

/// <summary>
/// Has dropped fitters collected before they pile up. Left to itself, the runtime lets large arrays grow to several
/// times what is alive.
/// </summary>
internal sealed class GarbageLimit
{
    /// <summary>Less growth than this many bytes is not worth a collection.</summary>
    private const long LeastGrowth = 16 << 20;

    /// <summary>A collection's cost rises with the heap, so that must first grow by one part in this many.</summary>
    private const long GrowthDivisor = 8;

    private readonly Lock turn = new();
    private long settledBytes = GC.GetTotalMemory(forceFullCollection: false);

    public void Enforce()
    {
        lock (turn)
        {
            long growth = GC.GetTotalMemory(forceFullCollection: false) - settledBytes;
            if (growth < Math.Max(LeastGrowth, settledBytes / GrowthDivisor))
                return;

            GC.Collect();
            settledBytes = GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
