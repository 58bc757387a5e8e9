namespace L1Native.Kernels;

internal static class MachineMemory
{
    /// <summary>What this process may use, within any container's limit.</summary>
    public static readonly double Bytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
}
