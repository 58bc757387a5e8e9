using System.Runtime.InteropServices;

namespace L1Native.Bench.Kernels;

/// <summary>OpenBLAS called directly, so that the baselines pay nothing for our binding.</summary>
internal static partial class OpenBlas
{
    private const string Library = "libopenblas.so.0";

    // The values of CBLAS's enums.
    private const int ColumnMajor = 102;
    private const int Plain = 111;
    private const int Transposed = 112;
    private const int Lower = 122;

    /// <summary>Sets y to A x, for a matrix stored by columns.</summary>
    public static void Multiply(double[] a, double[] x, double[] y) =>
        Gemv(ColumnMajor, Plain, y.Length, x.Length, alpha: 1, a, y.Length, x, stepX: 1, beta: 0, y, stepY: 1);

    /// <summary>Sets y to A'x, for a matrix stored by columns.</summary>
    public static void MultiplyAdjoint(double[] a, double[] x, double[] y) =>
        Gemv(ColumnMajor, Transposed, x.Length, y.Length, alpha: 1, a, x.Length, x, stepX: 1, beta: 0, y, stepY: 1);

    /// <summary>Sets the lower triangle of the result to A'A, for a matrix stored by columns.</summary>
    public static void Gram(double[] a, int rows, int columns, double[] result) =>
        Syrk(ColumnMajor, Lower, Transposed, columns, rows, alpha: 1, a, rows, beta: 0, result, columns);

    [LibraryImport(Library, EntryPoint = "openblas_set_num_threads")]
    public static partial void SetThreads(int count);

    [LibraryImport(Library, EntryPoint = "cblas_dgemv")]
    private static partial void Gemv(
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

    [LibraryImport(Library, EntryPoint = "cblas_dsyrk")]
    private static partial void Syrk(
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
