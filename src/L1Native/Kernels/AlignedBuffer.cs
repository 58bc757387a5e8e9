using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>Doubles that start on a cache line, so that no vector load straddles two.</summary>
internal readonly unsafe struct AlignedBuffer
{
    private readonly double[] array;
    private readonly int offset;

    public AlignedBuffer(int length)
    {
        ArraySegment<double> segment = Allocate<double>(length);
        (array, offset, Length) = (segment.Array!, segment.Offset, length);
    }

    public int Length { get; }

    public Span<double> Span => array.AsSpan(offset, Length);

    /// <summary>The first element, which never moves. Keep the buffer reachable while using it.</summary>
    public double* Start => (double*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array)) + offset;

    /// <summary>Zeros that start on a cache line. Matrices made during a solve need this to repeat its bits, since MKL's sums follow their address.</summary>
    public static ArraySegment<T> Allocate<T>(int length)
        where T : unmanaged
    {
        T[] array = GC.AllocateArray<T>(length + 64 / sizeof(T), pinned: true);
        return new(
            array,
            (int)((-(nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array)) & 63) / sizeof(T)),
            length
        );
    }
}
