namespace L1Native.Kernels;

/// <summary>Circular convolution of an image with a kernel whose middle is at the origin.</summary>
internal interface IConvolver
{
    void Convolve(ReadOnlySpan<double> x, Span<double> result, FftDirection direction);
}
