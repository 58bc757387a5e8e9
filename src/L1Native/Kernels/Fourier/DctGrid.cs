using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>How a signal, in Makhoul's order, fills a nearly square grid of complex points row by row.</summary>
internal sealed class DctGrid
{
    public DctGrid(int samples, int width)
    {
        Samples = samples;
        IsPacked = samples % 2 == 0;
        Points = IsPacked ? samples / 2 : samples;
        Rows = (int)Math.Sqrt(Points);
        while (Points % Rows != 0)
            Rows--;

        Columns = Points / Rows;
        PaddedRows = (Rows + width - 1) / width * width;
        PaddedColumns = (Columns + width - 1) / width * width;
    }

    public int Samples { get; }

    /// <summary>Whether each point holds two samples. Those of an odd length hold one, as their real part.</summary>
    public bool IsPacked { get; }

    public int Points { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The rows, with the rows of zeros that fill up the last vector.</summary>
    public int PaddedRows { get; }

    public int PaddedColumns { get; }

    /// <summary>Which sample stands at an index of Makhoul's order.</summary>
    [MethodImpl(Simd.Inline)]
    public static nint MakhoulSample(nint index, int samples) =>
        2 * index < samples ? 2 * index : 2 * (samples - index) - 1;

    [MethodImpl(Simd.Inline)]
    public nint Sample(nint index) => MakhoulSample(index, Samples);
}
