using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>The entries of a two-dimensional array, row after row, as memory that shares them.</summary>
internal sealed class GridMemory<T>(T[,] grid) : MemoryManager<T>
    where T : unmanaged
{
    public override Span<T> GetSpan() =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(grid)), grid.Length);

    public override unsafe MemoryHandle Pin(int elementIndex = 0)
    {
        var handle = GCHandle.Alloc(grid, GCHandleType.Pinned);
        return new MemoryHandle((T*)handle.AddrOfPinnedObject() + elementIndex, handle);
    }

    /// <summary>Each pin's own handle frees it.</summary>
    public override void Unpin() { }

    protected override void Dispose(bool disposing) { }
}
