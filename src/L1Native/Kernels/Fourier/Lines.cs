namespace L1Native.Kernels;

/// <summary>
/// Neighbouring rows of an image, or neighbouring columns. A line's samples come in runs of <see cref="PerStrip"/>.
/// </summary>
internal readonly unsafe struct Lines(double* start, int count, nint lineStep, nint sampleStep, nint runStep)
{
    public readonly double* Start = start;
    public readonly int Count = count;
    public readonly nint LineStep = lineStep;
    public readonly nint SampleStep = sampleStep;
    public readonly nint RunStep = runStep;

    /// <summary>A strip has a line in each lane of its real parts, and another in each of its imaginary ones.</summary>
    public static int PerStrip => 2 * FourierPasses.Best.Width;

    public int Strips => (Count + PerStrip - 1) / PerStrip;

    public static Lines Rows(double* start, int count, int stride) =>
        new(start, count, lineStep: stride, sampleStep: 1, runStep: PerStrip);

    public static Lines Columns(double* start, int count, int stride) =>
        new(start, count, lineStep: 1, sampleStep: stride, runStep: (nint)PerStrip * stride);

    /// <summary>The rows of an image that is stored as strips of its columns.</summary>
    public static Lines AcrossStrips(double* start, int count, int stripStep) =>
        new(start, count, lineStep: PerStrip, sampleStep: 1, runStep: stripStep);

    /// <summary>The lines that go into one strip.</summary>
    public Lines Strip(int index)
    {
        int first = index * PerStrip;
        return new(Start + first * LineStep, Math.Min(PerStrip, Count - first), LineStep, SampleStep, RunStep);
    }
}
