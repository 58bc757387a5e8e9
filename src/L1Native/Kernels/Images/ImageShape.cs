namespace L1Native.Kernels;

/// <summary>The size of an image that is stored row after row. A signal is one row.</summary>
internal readonly record struct ImageShape(int Height, int Width)
{
    /// <summary>The least share that repays handing it to another thread.</summary>
    private const int PixelsPerThread = 16_384;

    public int Pixels => Height * Width;

    public bool IsSignal => Height == 1;

    /// <summary>How many parts a pass over the image is worth cutting into.</summary>
    public int Parts => ThreadTeam.PartsFor(Pixels, PixelsPerThread);

    /// <summary>One column lies in memory as one row does, and is faster as that.</summary>
    public static ImageShape Of(int height, int width) => width == 1 ? new(1, height) : new(height, width);

    /// <summary>The index from 0 to the period that equals another, modulo the period.</summary>
    public static int Wrap(int index, int period) =>
        (uint)index < (uint)period ? index : (index % period + period) % period;
}
