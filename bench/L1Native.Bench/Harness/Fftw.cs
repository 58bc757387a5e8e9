using System.Runtime.InteropServices;

namespace L1Native.Bench;

/// <summary>FFTW's cosine transforms, which ours are timed against.</summary>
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
        Plan(input.Length, input, output, Dct2, Measure);

    /// <inheritdoc cref="PlanForward"/>
    public static nint PlanBackward(Span<double> input, Span<double> output) =>
        Plan(input.Length, input, output, Dct3, Measure);

    [LibraryImport(Library, EntryPoint = "fftw_execute")]
    public static partial void Execute(nint plan);

    [LibraryImport(Library, EntryPoint = "fftw_plan_r2r_1d")]
    private static partial nint Plan(int length, Span<double> input, Span<double> output, int kind, uint flags);
}
