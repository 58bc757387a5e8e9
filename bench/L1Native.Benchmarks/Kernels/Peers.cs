using System.Runtime.InteropServices;

namespace L1Native.Benchmarks.Kernels;

/// <summary>FFTW and OpenBLAS called directly, so that the baselines pay nothing for our binding.</summary>
internal static unsafe partial class Peers
{
    public const int FftwDct2 = 5,
        FftwMeasure = 0;
    public const int ColumnMajor = 102,
        Plain = 111,
        Transposed = 112,
        Lower = 122;

    private const string Fftw = "libfftw3.so.3",
        OpenBlas = "libopenblas.so.0";

    [LibraryImport(Fftw, EntryPoint = "fftw_plan_r2r_1d")]
    public static partial nint PlanTransform(int length, double* input, double* output, int kind, uint flags);

    [LibraryImport(Fftw, EntryPoint = "fftw_execute")]
    public static partial void Execute(nint plan);

    [LibraryImport(OpenBlas, EntryPoint = "openblas_set_num_threads")]
    public static partial void SetThreads(int count);

    [LibraryImport(OpenBlas, EntryPoint = "cblas_dgemv")]
    public static partial void Gemv(
        int order,
        int transpose,
        int rows,
        int columns,
        double alpha,
        ReadOnlySpan<double> a,
        int stride,
        ReadOnlySpan<double> x,
        int stepX,
        double beta,
        Span<double> y,
        int stepY
    );

    [LibraryImport(OpenBlas, EntryPoint = "cblas_dsyrk")]
    public static partial void Syrk(
        int order,
        int triangle,
        int transpose,
        int size,
        int depth,
        double alpha,
        ReadOnlySpan<double> a,
        int stride,
        double beta,
        Span<double> c,
        int strideC
    );
}
