using System.Runtime.InteropServices;
using L1Native.Kernels;

namespace L1Native.Bench;

/// <summary>FFTW's transforms, which ours are timed against.</summary>
internal static partial class Fftw
{
    public const string Library = "libfftw3.so.3";

    // FFTW_REDFT10, FFTW_REDFT01 and FFTW_MEASURE in fftw3.h.
    private const int Dct2 = 5;
    private const int Dct3 = 4;
    private const uint Measure = 0;

    public static bool IsInstalled => NativeLibrary.TryLoad(Library, out _);

    /// <summary>Planning overwrites both vectors, and they must never move afterwards.</summary>
    public static nint PlanForward(Span<double> input, Span<double> output) =>
        Plan(rank: 1, [input.Length], input, output, [Dct2], Measure);

    /// <inheritdoc cref="PlanForward"/>
    public static nint PlanBackward(Span<double> input, Span<double> output) =>
        Plan(rank: 1, [input.Length], input, output, [Dct3], Measure);

    /// <summary>The seconds for an image's DCT and its inverse, both left unscaled.</summary>
    public static double TimeDct(int height, int width, int rounds)
    {
        int[] shape = ShapeOf(height, width);
        var image = new AlignedBuffer(height * width);
        var spectrum = new AlignedBuffer(image.Length);
        var back = new AlignedBuffer(image.Length);
        nint forward = Plan(shape.Length, shape, image.Span, spectrum.Span, [Dct2, Dct2], Measure);
        nint backward = Plan(shape.Length, shape, spectrum.Span, back.Span, [Dct3, Dct3], Measure);
        return TimeInTurn(rounds, [forward, backward], [image, spectrum, back]);
    }

    /// <summary>
    /// The seconds for the real FFTs of a convolution and its adjoint. The products with the kernel's are left out.
    /// </summary>
    public static double TimeConvolution(int height, int width, int rounds)
    {
        int[] shape = ShapeOf(height, width);
        var image = new AlignedBuffer(height * width);
        var spectrum = new AlignedBuffer(height * (width + 2));
        var back = new AlignedBuffer(image.Length);
        nint forward = PlanRealToComplex(shape.Length, shape, image.Span, spectrum.Span, Measure);
        nint backward = PlanComplexToReal(shape.Length, shape, spectrum.Span, back.Span, Measure);
        return TimeInTurn(rounds, [forward, backward, forward, backward], [image, spectrum, back]);
    }

    [LibraryImport(Library, EntryPoint = "fftw_execute")]
    public static partial void Execute(nint plan);

    private static int[] ShapeOf(int height, int width) => height == 1 ? [width] : [height, width];

    private static double TimeInTurn(int rounds, nint[] plans, AlignedBuffer[] buffers)
    {
        new Synthetic(seed: 1).Gaussian(buffers[0].Length).CopyTo(buffers[0].Span);
        double seconds = Timing.Fastest(rounds, budget: 0.3, () => Array.ForEach(plans, Execute));
        GC.KeepAlive(buffers);
        return seconds;
    }

    [LibraryImport(Library, EntryPoint = "fftw_plan_r2r")]
    private static partial nint Plan(
        int rank,
        ReadOnlySpan<int> shape,
        Span<double> input,
        Span<double> output,
        ReadOnlySpan<int> kinds,
        uint flags
    );

    [LibraryImport(Library, EntryPoint = "fftw_plan_dft_r2c")]
    private static partial nint PlanRealToComplex(
        int rank,
        ReadOnlySpan<int> shape,
        Span<double> input,
        Span<double> output,
        uint flags
    );

    [LibraryImport(Library, EntryPoint = "fftw_plan_dft_c2r")]
    private static partial nint PlanComplexToReal(
        int rank,
        ReadOnlySpan<int> shape,
        Span<double> input,
        Span<double> output,
        uint flags
    );
}
