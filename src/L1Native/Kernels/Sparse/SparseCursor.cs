using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>Finds sparse lines quickly by remembering the arrays of the last block.</summary>
internal ref struct SparseCursor(SparseStore store)
{
    // The last block: its arrays, its first line and its number of lines.
    private ref int pointers;
    private ref int indices;
    private ref double values;
    private int first;
    private int count;

    [MethodImpl(Simd.Inline)]
    public SparseLine Find(int line)
    {
        if ((uint)(line - first) >= (uint)count)
            this = Seek(store, line);
        return Entries(Unsafe.Add(ref pointers, line - first), Unsafe.Add(ref pointers, line - first + 1));
    }

    /// <summary>
    /// Where each of some consecutive lines starts, and where the last ends. Empty if they straddle two blocks.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<int> Pointers(int line, int lines)
    {
        if ((uint)(line - first) >= (uint)count)
            this = Seek(store, line);
        return lines > count - (line - first)
            ? default
            : MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref pointers, line - first), lines + 1);
    }

    /// <summary>The entries between two pointers of the last block.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly SparseLine Entries(int start, int end) =>
        new(
            MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref indices, start), end - start),
            MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref values, start), end - start)
        );

    private static SparseCursor Seek(SparseStore store, int line)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)line, (uint)store.Count);
        int b = LineStore.BlockOf(store.Starts, line);
        SparseBlock block = store.Blocks[b];
        var cursor = new SparseCursor(store) { first = store.Starts[b], count = block.Count };
        cursor.pointers = ref MemoryMarshal.GetArrayDataReference(block.Pointers);
        cursor.indices = ref MemoryMarshal.GetArrayDataReference(block.Indices);
        cursor.values = ref MemoryMarshal.GetArrayDataReference(block.Values);
        return cursor;
    }
}
