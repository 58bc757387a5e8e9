using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Kernels;

/// <summary>
/// Helps a loop that reads one long stream, which the processor alone fetches at well under memory's speed.
/// </summary>
internal static class Prefetch
{
    /// <summary>Far enough ahead to cover memory's latency, and to cross into the next page in time.</summary>
    private const int DistanceBytes = 2048;

    /// <summary>Asks for what lies some way past an element. That address need not be valid.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Ahead<T>(ref T element)
        where T : unmanaged => At(ref element, lines: DistanceBytes / CacheLine.Bytes);

    /// <summary>Asks for an element that will soon be read, or for what lies so many cache lines past it.</summary>
    [MethodImpl(Simd.Inline)]
    public static unsafe void At<T>(ref T element, int lines = 0)
        where T : unmanaged
    {
        if (Sse.IsSupported)
            Sse.Prefetch0((byte*)Unsafe.AsPointer(ref element) + lines * CacheLine.Bytes);
    }
}
