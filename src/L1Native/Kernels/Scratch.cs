using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// Aligned working memory from a per-thread stack, with arbitrary contents. Dispose in the reverse order of renting.
/// Between calls a thread holds its large buffers only weakly: the next call finds them, unless the collector has.
/// </summary>
internal readonly ref struct Scratch
{
    /// <summary>The most rentals that one thread may hold at once.</summary>
    private const int MaxDepth = 64;

    /// <summary>The longest buffer that an idle thread keeps, which bounds them all by 8 MB.</summary>
    private const int LongestKept = 1 << 14;

    /// <summary>
    /// A buffer grows to one part in this many more than was asked, so that a rising need seldom allocates.
    /// </summary>
    private const long HeadroomDivisor = 4;

    [ThreadStatic]
    private static ThreadBuffers? own;

    private readonly ThreadBuffers buffers;
    private readonly int level;

    public Scratch(int length)
    {
        buffers = own ??= new ThreadBuffers();
        level = buffers.Depth;
        if (buffers.Held[level].Length < length)
            buffers.Grow(level, length);

        Span = buffers.Held[level].Span[..length];
        buffers.Depth = level + 1;
    }

    public Span<double> Span { get; }

    /// <summary>The same memory as integers, of which it holds twice as many.</summary>
    public Span<int> Indices => MemoryMarshal.Cast<double, int>(Span);

    public unsafe double* Start => (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Span));

    /// <summary>Room for at least so many <see cref="Indices"/>.</summary>
    public static Scratch ForIndices(int count) => new(count / 2 + 1);

    /// <summary>Lets go of this thread's large buffers, unless it is inside a rental or a solve.</summary>
    public static void ReleaseIfIdle()
    {
        if (own is { HoldsLarge: true, Depth: 0 } && !ComputeScope.IsActive)
            own.ReleaseLarge();
    }

    public void Dispose()
    {
        buffers.Depth = level;
        if (level == 0)
            ReleaseIfIdle();
    }

    private sealed class ThreadBuffers
    {
        private readonly WeakReference<double[]>?[] released = new WeakReference<double[]>?[MaxDepth];

        public AlignedBuffer[] Held { get; } = new AlignedBuffer[MaxDepth];

        public int Depth { get; set; }

        public bool HoldsLarge { get; private set; }

        public void Grow(int level, int length)
        {
            if (released[level]?.TryGetTarget(out double[]? array) == true)
                Held[level] = new AlignedBuffer(array!);
            if (Held[level].Length < length)
                Held[level] = new AlignedBuffer(
                    (int)Math.Min(AlignedBuffer.MaxLength, length + length / HeadroomDivisor)
                );
            HoldsLarge |= Held[level].Length > LongestKept;
        }

        public void ReleaseLarge()
        {
            HoldsLarge = false;
            for (int level = 0; level < MaxDepth; level++)
            {
                if (Held[level].Length <= LongestKept)
                    continue;

                released[level] ??= new WeakReference<double[]>(Held[level].Storage);
                released[level]!.SetTarget(Held[level].Storage);
                Held[level] = default;
            }
        }
    }
}
