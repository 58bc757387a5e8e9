using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>One line's copy in a <see cref="CompactLines"/>. The default is a line of zeros.</summary>
/// <param name="Words">Its packed entries.</param>
/// <param name="Unit">What a packed entry is multiplied by.</param>
/// <param name="Sum">The inner product of its entries with the root weights.</param>
/// <param name="Squares">The sum of its entries' squares.</param>
internal readonly record struct CompactLine(ArraySegment<int> Words, double Unit, double Sum, double Squares)
{
    public ref int Start
    {
        [MethodImpl(Simd.Inline)]
        get => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(Words.Array!), Words.Offset);
    }
}

/// <summary>
/// Copies of some lines in low precision, each entry times its element's root weight. Coordinate descent reads its
/// lines many times, and is limited by the bytes that it moves. The copies stand in only for a model's curvature, so
/// their rounding slows a solve a little, but does not change its answer.
/// </summary>
/// <remarks>The vectors that the products take come from <see cref="FloatVectors.Allocate"/>.</remarks>
internal abstract class CompactLines
{
    /// <summary>Each block doubles the memory so far, between these sizes.</summary>
    private const int LeastBlockWords = 1 << 12;
    private const int MostBlockWords = 1 << 22;

    private readonly List<ArraySegment<int>> blocks = [];
    private int block;
    private int usedInBlock;

    /// <summary>The words of all copies since the last <see cref="Clear"/>.</summary>
    public long UsedWords { get; private set; }

    /// <summary>The copies' rounding hides a residual under this share of the one that a solve starts from.</summary>
    public abstract double Resolution { get; }

    public static CompactLines For(LineStore store) =>
        store.IsSparse ? new CompactSparseLines() : new CompactDenseLines();

    /// <summary>The memory that copies of so many entries take.</summary>
    public static double BytesFor(double entries, bool isSparse) =>
        entries * (isSparse ? sizeof(int) + sizeof(float) : sizeof(short));

    /// <summary>Gives up all copies, and keeps their memory for the next.</summary>
    public void Clear()
    {
        block = 0;
        usedInBlock = 0;
        UsedWords = 0;
    }

    /// <summary>Sets aside the memory for a line's copy.</summary>
    public abstract ArraySegment<int> Reserve(LineStore store, int line);

    /// <summary>
    /// Copies roots * (line - shift) * scale, over the line's stored entries. Several may run at once.
    /// </summary>
    public abstract CompactLine Copy(
        LineStore store,
        int line,
        double shift,
        double scale,
        ReadOnlySpan<double> roots,
        ArraySegment<int> words
    );

    /// <summary>line . vector.</summary>
    public abstract double Dot(in CompactLine line, ReadOnlySpan<float> vector);

    /// <summary>vector += factor * line.</summary>
    public abstract void Add(in CompactLine line, double factor, Span<float> vector);

    /// <summary>
    /// <see cref="Add"/> with one line and then <see cref="Dot"/> with another, in one pass if that helps.
    /// </summary>
    public virtual double AddThenDot(in CompactLine added, double factor, in CompactLine line, Span<float> vector)
    {
        Add(added, factor, vector);
        return Dot(line, vector);
    }

    protected ArraySegment<int> Take(int words)
    {
        while (block < blocks.Count && usedInBlock + words > blocks[block].Count)
        {
            block++;
            usedInBlock = 0;
        }

        if (block == blocks.Count)
        {
            int size = (int)Math.Clamp(UsedWords, LeastBlockWords, MostBlockWords);
            blocks.Add(AlignedBuffer.Borrow<int>(Math.Max(size, words)));
        }

        ArraySegment<int> reserved = blocks[block].Slice(usedInBlock, words);
        usedInBlock += words;
        UsedWords += words;
        return reserved;
    }
}
