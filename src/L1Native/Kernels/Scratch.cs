using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>Aligned working memory from a per-thread stack, with arbitrary contents. Dispose in the reverse order of renting.</summary>
internal readonly ref struct Scratch
{
    private const int MaxDepth = 32;

    [ThreadStatic]
    private static AlignedBuffer[]? stack;

    [ThreadStatic]
    private static int depth;

    private readonly int level;

    public Scratch(int length)
    {
        level = depth;
        ref AlignedBuffer buffer = ref (stack ??= new AlignedBuffer[MaxDepth])[level];
        if (buffer.Length < length)
            buffer = new AlignedBuffer((int)Math.Min(Array.MaxLength - 8, length + length / 4L));
        Span = buffer.Span[..length];
        depth = level + 1;
    }

    public Span<double> Span { get; }

    public unsafe double* Start => (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Span));

    public void Dispose() => depth = level;
}
