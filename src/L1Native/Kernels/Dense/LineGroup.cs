using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Eight dense lines that a kernel reads together. Finding them is kept out of the kernel, because a call anywhere in a method
/// makes the JIT keep its vectors on the stack.
/// </summary>
#pragma warning disable CS9184 // The language cannot index an inline array of ref structs, so the indexer below does.
[InlineArray(8)]
internal ref struct LineGroup<T> where T : unmanaged
#pragma warning restore CS9184
{
    private LineSlot<T> first;

    [UnscopedRef]
    [MethodImpl(Simd.Inline)]
    public ref LineSlot<T> At(int index) => ref Unsafe.Add(ref first, index);
}

/// <summary>One line, with the numbers that go with it. It remembers its last block, which the next line usually shares.</summary>
internal ref struct LineSlot<T> where T : unmanaged
{
    public ref T Start;
    public double Shift, Value;
    private ref T block;
    private int firstLine, lines;

    /// <summary>Points <see cref="Start"/> at a line's element <paramref name="offset"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public void MoveTo(DenseStore<T> store, int line, int offset = 0)
    {
        if ((uint)(line - firstLine) >= (uint)lines) Seek(store, line);
        Start = ref Unsafe.Add(ref block, (nint)(line - firstLine) * store.Length + offset);
    }

    [MethodImpl(Simd.Hot)]
    private void Seek(DenseStore<T> store, int line)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)line, (uint)store.Count);
        int index = LineStore.BlockOf(store.Starts, line);
        (firstLine, lines) = (store.Starts[index], store.Starts[index + 1] - store.Starts[index]);
        block = ref Simd.Start(store.Blocks[index].Span, lines * store.Length);
    }
}
