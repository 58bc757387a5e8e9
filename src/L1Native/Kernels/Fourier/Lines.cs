namespace L1Native.Kernels;

/// <summary>Neighbouring rows of an image, or neighbouring columns.</summary>
internal readonly unsafe struct Lines(double* start, nint lineStep, nint sampleStep, int count)
{
    public readonly double* Start = start;
    public readonly nint LineStep = lineStep;
    public readonly nint SampleStep = sampleStep;
    public readonly int Count = count;

    /// <summary>A strip holds a line in each lane of its real parts, and another in each lane of its imaginary ones.</summary>
    public static int PerStrip => 2 * FourierPasses.Best.Width;

    public int Strips => (Count + PerStrip - 1) / PerStrip;

    public static Lines Rows(double* start, int count, int stride) => new(start, stride, sampleStep: 1, count);

    public static Lines Columns(double* start, int count, int stride) => new(start, lineStep: 1, stride, count);

    /// <summary>The lines that go into one strip.</summary>
    public Lines Strip(int index)
    {
        int first = index * PerStrip;
        return new(Start + first * LineStep, LineStep, SampleStep, Math.Min(PerStrip, Count - first));
    }
}
