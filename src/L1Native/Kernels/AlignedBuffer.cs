using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>Doubles that start on a cache line, so that no vector load straddles two.</summary>
internal readonly unsafe struct AlignedBuffer
{
    private readonly double[] array;
    private readonly int offset;

    public AlignedBuffer(int length)
        : this(Allocate<double>(length)) { }

    /// <summary>Takes up the <see cref="Storage"/> of an earlier buffer.</summary>
    public AlignedBuffer(double[] storage)
        : this(Align(storage, storage.Length - CacheLine.Doubles)) { }

    public AlignedBuffer(ArraySegment<double> segment)
    {
        array = segment.Array!;
        offset = segment.Offset;
        Length = segment.Count;
    }

    /// <summary>The most doubles that fit one array along with the room to align them.</summary>
    public static int MaxLength => Array.MaxLength - CacheLine.Doubles;

    public int Length { get; }

    public double[] Storage => array;

    public Span<double> Span => array.AsSpan(offset, Length);

    /// <summary>The first element, which never moves. Keep the buffer reachable while using it.</summary>
    public double* Start => (double*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array)) + offset;

    /// <summary>
    /// Zeros that start on a cache line. Matrices made during a solve need this to repeat its bits, since MKL's sums
    /// follow their address.
    /// </summary>
    public static ArraySegment<T> Allocate<T>(int length)
        where T : unmanaged => Align(GC.AllocateArray<T>(length + CacheLine.Bytes / sizeof(T), pinned: true), length);

    /// <summary>
    /// Like <see cref="Allocate"/>, but from the <see cref="BufferPool"/> and with arbitrary contents, so that a page
    /// costs nothing until it is used.
    /// </summary>
    public static ArraySegment<T> Borrow<T>(int length)
        where T : unmanaged
    {
        T[] array = BufferPool.AtLeast<T>(length + CacheLine.Bytes / sizeof(T));
        HugePages.Advise(array);
        return Align(array, length);
    }

    /// <summary>Like <see cref="Allocate"/>, but from the <see cref="BufferPool"/>.</summary>
    public static ArraySegment<T> BorrowZeros<T>(int length)
        where T : unmanaged => Align(BufferPool.ZerosAtLeast<T>(length + CacheLine.Bytes / sizeof(T)), length);

    private static ArraySegment<T> Align<T>(T[] array, int length)
        where T : unmanaged
    {
        nint address = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array));
        nint bytesToNextLine = -address & (CacheLine.Bytes - 1);
        return new(array, (int)(bytesToNextLine / sizeof(T)), length);
    }
}
