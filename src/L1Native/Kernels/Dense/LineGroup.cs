using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Kernels;

/// <summary>
/// Eight dense lines that a kernel reads together. Finding them is kept out of the kernel, because a call anywhere in a method
/// makes the JIT keep its vectors on the stack.
/// </summary>
#pragma warning disable CS9184 // The language cannot index an inline array of ref structs, so the indexer below does.
[InlineArray(8)]
internal ref struct LineGroup<T>
    where T : unmanaged
#pragma warning restore CS9184
{
    private LineSlot<T> first;

    /// <summary>
    /// How to deal a list into groups: member s of group g is at g * Step + s * Gap. Members lie an eighth of the list apart, which
    /// reads memory as eight unbroken streams. Short lines of a store that outgrows the cache do better as neighbours, fetched ahead.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static (int Groups, int Step, int Gap, bool Fetch) Deal(DenseStore<T> store, int count)
    {
        long lineBytes = (long)store.Length * Unsafe.SizeOf<T>();
        int groups = (count + 7) / 8;
        return lineBytes <= 2048 && lineBytes * count > 8_000_000 ? (groups, 8, 1, true) : (groups, 1, groups, false);
    }

    [UnscopedRef]
    [MethodImpl(Simd.Inline)]
    public ref LineSlot<T> At(int index) => ref Unsafe.Add(ref first, index);
}

/// <summary>One line, with the numbers that go with it. It remembers its last block, which the next line usually shares.</summary>
internal ref struct LineSlot<T>
    where T : unmanaged
{
    public ref T Start;
    public double Shift,
        Value;
    private ref T block;
    private int firstLine,
        lines;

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
        byte* ahead = (byte*)Unsafe.AsPointer(ref Start) + 16 * bytes;
        for (nint at = 0; at < bytes; at += 64)
            Sse.Prefetch0(ahead + at);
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
