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
        return Time(rounds, () => Array.ForEach([forward, backward], Execute), [image, spectrum, back]);
    }

    /// <summary>The seconds for two convolutions by real FFTs, with our vector loop for the product between.</summary>
    public static unsafe double TimeConvolution(int height, int width, int rounds)
    {
        int[] shape = ShapeOf(height, width);
        var image = new AlignedBuffer(height * width);
        var spectrum = new AlignedBuffer(height * (width + 2) + Lines.PerStrip);
        var back = new AlignedBuffer(image.Length);
        nint forward = PlanRealToComplex(shape.Length, shape, image.Span, spectrum.Span, Measure);
        nint backward = PlanComplexToReal(shape.Length, shape, spectrum.Span, back.Span, Measure);
        var response = new AlignedBuffer(spectrum.Length);
        response.Span.Fill(1);
        int bins = height * (width / 2 + 1);

        void Convolve()
        {
            Execute(forward);
            FourierPasses.Best.Multiply(spectrum.Start, response.Start, bins, FftDirection.Forward);
            Execute(backward);
        }

        return 2 * Time(rounds, Convolve, [image, spectrum, back]);
    }

    [LibraryImport(Library, EntryPoint = "fftw_execute")]
    public static partial void Execute(nint plan);

    private static int[] ShapeOf(int height, int width) => height == 1 ? [width] : [height, width];

    private static double Time(int rounds, Action action, AlignedBuffer[] buffers)
    {
        new Synthetic(seed: 1).Gaussian(buffers[0].Length).CopyTo(buffers[0].Span);
        double seconds = Timing.Fastest(rounds, budget: 0.3, action);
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
