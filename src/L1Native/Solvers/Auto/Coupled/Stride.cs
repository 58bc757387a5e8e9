namespace L1Native;

/// <summary>A move on the blocks' working sets, and its image on the rows. The two change together.</summary>
internal sealed class Stride(Block[] blocks, int rows)
{
    private double[] move = [];
    private int count;

    public Span<double> Move => move.AsSpan(0, count);

    public ArraySegment<double> Image { get; } = AlignedBuffer.Allocate<double>(rows);

    /// <summary>Makes room for a move on so many columns, and leaves it and the image to the caller.</summary>
    public void Resize(int columns)
    {
        count = columns;
        if (move.Length < count)
            move = new double[2 * count];
    }

    public void Clear(int columns)
    {
        Resize(columns);
        Move.Clear();
        Image.AsSpan().Clear();
    }

    /// <summary>Becomes a move that differs in a few entries. Returns whether any did.</summary>
    public bool ChangeTo(ReadOnlySpan<double> wanted)
    {
        if (wanted.SequenceEqual(Move))
            return false;

        using var difference = new Scratch(count);
        Vectors.Subtract(wanted, Move, difference.Span);
        foreach (Block block in blocks)
            block.AddImage(difference.Span, Image);
        wanted.CopyTo(Move);
        return true;
    }

    public void Add(double factor, Stride other)
    {
        Vectors.AddScaled(factor, other.Move, Move);
        Vectors.AddScaled(factor, other.Image, Image);
    }
}
