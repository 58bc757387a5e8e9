namespace L1Native.Kernels;

/// <summary>The unit in which the processor reads memory.</summary>
internal static class CacheLine
{
    public const int Bytes = 64;
    public const int Doubles = Bytes / sizeof(double);
}
