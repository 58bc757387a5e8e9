using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Kernels;

internal static class LineGroup
{
    /// <summary>The lines in a <see cref="LineGroup{T}"/>. The kernels are unrolled by hand for this number.</summary>
    public const int Size = 8;
}

/// <summary>
/// Eight dense lines that a kernel reads together. Finding them is kept out of the kernel, because a call anywhere in a
/// method makes the JIT keep its vectors on the stack.
/// </summary>
#pragma warning disable CS9184 // The language cannot index an inline array of ref structs, so At does.
[InlineArray(LineGroup.Size)]
internal ref struct LineGroup<T>
    where T : unmanaged
#pragma warning restore CS9184
{
    private LineSlot<T> first;

    [UnscopedRef]
    [MethodImpl(Simd.Inline)]
    public ref LineSlot<T> At(int index) => ref Unsafe.Add(ref first, index);
}

/// <summary>
/// One line, with the numbers that go with it. It remembers its last block, which the next line usually shares.
/// </summary>
internal ref struct LineSlot<T>
    where T : unmanaged
{
    /// <summary>
    /// How far ahead to fetch: far enough to arrive in time, and near enough to be in the cache still.
    /// </summary>
    private const int LinesAhead = 2 * LineGroup.Size;

    public ref T Start;
    public double Shift;

    /// <summary>The line's coefficient or weight.</summary>
    public double Factor;

    private ref T block;
    private int firstLine;
    private int lines;

    /// <summary>Points <see cref="Start"/> at a line's element <paramref name="offset"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public void MoveTo(DenseStore<T> store, int line, int offset = 0)
    {
        if ((uint)(line - firstLine) >= (uint)lines)
            Seek(store, line);
        Start = ref Unsafe.Add(ref block, (nint)(line - firstLine) * store.Length + offset);
    }

    /// <summary>Asks for the line that lies two groups on. The address need not be valid.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly unsafe void FetchAhead(int length)
    {
        if (!Sse.IsSupported)
            return;

        nint bytes = length * sizeof(T);
        byte* ahead = (byte*)Unsafe.AsPointer(ref Start) + LinesAhead * bytes;
        for (nint at = 0; at < bytes; at += CacheLine.Bytes)
            Sse.Prefetch0(ahead + at);
    }

    [MethodImpl(Simd.Hot)]
    private void Seek(DenseStore<T> store, int line)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)line, (uint)store.Count);
        int index = LineStore.BlockOf(store.Starts, line);
        firstLine = store.Starts[index];
        lines = store.Starts[index + 1] - firstLine;
        block = ref Simd.Start(store.Blocks[index].Span, lines * store.Length);
    }
}
