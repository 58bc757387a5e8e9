namespace L1Native;

/// <summary>
/// A move d on the working set, with its image B d and its slopes M B d, in the terms of <see cref="Descent"/>.
/// </summary>
internal sealed class Direction
{
    private readonly ArraySegment<float> image;
    private readonly ArraySegment<float> slopes;
    private ArraySegment<double> move = Array.Empty<double>();

    /// <summary>Where M is the identity, the slopes are the image, and share its memory.</summary>
    public Direction(int rows, bool isDiagonal)
    {
        image = FloatVectors.Allocate(rows);
        slopes = isDiagonal ? image : FloatVectors.Allocate(rows);
    }

    public Span<double> Move => move;

    public Span<float> Image => image;

    public Span<float> Slopes => slopes;

    /// <summary>
    /// The unit of the image and the slopes, which keeps them and their squares in the range of floats.
    /// </summary>
    public double Unit { get; private set; }

    /// <summary>Makes room for a move on so many columns, and leaves all the entries to the caller.</summary>
    public void Reset(int columns, double unit)
    {
        Vectors.Resize(ref move, columns);
        Unit = unit;
    }

    public void Clear()
    {
        Move.Clear();
        Image.Clear();
        if (slopes != image)
            Slopes.Clear();
    }

    public void AddImages(double factor, Direction other)
    {
        FloatVectors.AddScaled(factor * other.Unit / Unit, other.Image, Image);
        if (slopes != image)
            FloatVectors.AddScaled(factor * other.Unit / Unit, other.Slopes, Slopes);
    }
}
