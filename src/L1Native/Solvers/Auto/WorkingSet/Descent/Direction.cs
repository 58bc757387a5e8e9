namespace L1Native;

/// <summary>A move on the working set, with its image under the <see cref="CompactColumns"/>.</summary>
internal sealed class Direction(int rows)
{
    private readonly ArraySegment<float> image = FloatVectors.Allocate(rows);
    private double[] move = [];
    private int count;

    public Span<double> Move => move.AsSpan(0, count);

    public Span<float> Image => image;

    /// <summary>Follows a working set that has grown.</summary>
    public void Extend(int length)
    {
        if (move.Length < length)
            Array.Resize(ref move, length + length / 2);
        move.AsSpan(count, length - count).Clear();
        count = length;
    }

    /// <summary>Keeps the given positions, which ascend. The move must be 0 at all others.</summary>
    public void Retain(ReadOnlySpan<int> positions)
    {
        Vectors.Gather(positions, Move, move);
        count = positions.Length;
    }

    public void Clear()
    {
        Move.Clear();
        Image.Clear();
    }

    /// <summary>Adds a point's move from its anchor, measured in the given unit.</summary>
    public void Add(DescentPoint point, double sign, double unit)
    {
        using var difference = new Scratch(count);
        Vectors.Subtract(point.Model.X, point.Anchor, difference.Span);
        Vectors.AddScaled(sign / unit, difference.Span, Move);
        FloatVectors.AddScaled(sign * point.Unit / unit, point.Image, Image);
    }
}
