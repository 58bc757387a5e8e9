using System.Runtime.InteropServices;
using unsafe Gemm = delegate* unmanaged[Cdecl]<
    byte*,
    byte*,
    long*,
    long*,
    long*,
    double*,
    double*,
    long*,
    double*,
    long*,
    double*,
    double*,
    long*,
    nint,
    nint,
    void>;
using unsafe Gemv = delegate* unmanaged[Cdecl]<
    byte*,
    long*,
    long*,
    double*,
    double*,
    long*,
    double*,
    long*,
    double*,
    double*,
    long*,
    nint,
    void>;
using unsafe Potrf = delegate* unmanaged[Cdecl]<byte*, long*, double*, long*, long*, nint, void>;

namespace L1Native.Blas;

/// <summary>
/// A loaded BLAS and LAPACK, called on one thread by the Fortran names that all vendors share. Matrices are column-major.
/// Integers go by address as 64 bits, which a little-endian library reads correctly whether it expects 32 or 64. The trailing
/// arguments are the lengths of the one-letter options, which code compiled from Fortran expects.
/// </summary>
internal sealed unsafe class BlasLibrary
{
    private readonly nint handle;
    private readonly Gemv gemv;
    private readonly Gemm gemm;
    private readonly Potrf potrf;

    [ThreadStatic]
    private static long calls;

    /// <exception cref="DllNotFoundException">The library lacks a routine.</exception>
    public BlasLibrary(nint handle, string path)
    {
        (this.handle, Path) = (handle, path);
        gemv = (Gemv)Required("dgemv");
        gemm = (Gemm)Required("dgemm");
        potrf = (Potrf)Required("dpotrf");
        Threads = new BlasThreads(handle);
        (Vendor, Version) = Identify();
    }

    /// <summary>The path or file name that it was loaded by.</summary>
    public string Path { get; }

    /// <summary>Who made it, or null for some other BLAS.</summary>
    public BlasVendor? Vendor { get; }

    public string Version { get; }

    public BlasThreads Threads { get; }

    /// <summary>How many routines this thread has called in any library, which shows where an operation ran.</summary>
    public static long CallsOnThisThread => calls;

    /// <summary>Loads a library for the life of the process.</summary>
    /// <exception cref="DllNotFoundException">The file is missing, or is no BLAS with LAPACK for this processor.</exception>
    public static BlasLibrary Load(string path)
    {
        nint handle;
        try
        {
            handle = NativeLibrary.Load(path);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // The runtime's message ends with the system loader's own reason.
            string reason = error.Message.TrimEnd().Split('\n')[^1].TrimEnd('.', '\r');
            throw new DllNotFoundException($"The BLAS library '{path}' could not be loaded: {reason}.", error);
        }

        return new BlasLibrary(handle, path);
    }

    /// <summary>y += A x, or the same with the transpose, where A is rows by columns.</summary>
    public void AddProduct(bool transpose, long rows, long columns, double* a, long stride, double* x, double* y)
    {
        using BlasThreads.Limit limit = BeginCall();
        byte option = Transposition(transpose);
        long step = 1;
        double one = 1;
        gemv(&option, &rows, &columns, &one, a, &stride, x, &step, &one, y, &step, 1);
    }

    /// <summary>C -= A B', where A is rows by depth and B is columns by depth.</summary>
    public void SubtractOuterProducts(
        long rows,
        long columns,
        long depth,
        double* a,
        long strideA,
        double* b,
        long strideB,
        double* c,
        long strideC
    )
    {
        using BlasThreads.Limit limit = BeginCall();
        byte transposed = Transposition(true),
            plain = Transposition(false);
        double one = 1,
            minusOne = -1;
        gemm(
            &plain,
            &transposed,
            &rows,
            &columns,
            &depth,
            &minusOne,
            a,
            &strideA,
            b,
            &strideB,
            &one,
            c,
            &strideC,
            1,
            1
        );
    }

    /// <summary>Overwrites the lower triangle of a symmetric matrix with its Cholesky factor. False if it is not positive definite.</summary>
    public bool Factor(long order, double* a, long stride)
    {
        using BlasThreads.Limit limit = BeginCall();
        byte triangle = (byte)'L';
        long failedPivot = 0;
        potrf(&triangle, &order, a, &stride, &failedPivot, 1);
        return failedPivot == 0;
    }

    private static byte Transposition(bool transpose) => (byte)(transpose ? 'T' : 'N');

    private BlasThreads.Limit BeginCall()
    {
        calls++;
        return Threads.LimitToOne();
    }

    private nint Export(string name) => NativeLibrary.TryGetExport(handle, name, out nint address) ? address : 0;

    // MKL on Windows exports the names without the underscore.
    private nint Routine(string name) => Export(name + "_") is not 0 and var address ? address : Export(name);

    private nint Required(string name) =>
        Routine(name) is not 0 and var address
            ? address
            : throw new DllNotFoundException(
                $"The library '{Path}' has no routine {name}_, so it is not a BLAS with LAPACK."
            );

    private (BlasVendor?, string) Identify()
    {
        if (Export("MKL_Get_Version_String") is not 0 and var mklVersion)
        {
            const int Capacity = 256;
            byte* text = stackalloc byte[Capacity + 1];
            ((delegate* unmanaged[Cdecl]<byte*, int, void>)mklVersion)(text, Capacity);
            return (BlasVendor.Mkl, Marshal.PtrToStringUTF8((nint)text)!.Trim());
        }

        if (Export("openblas_get_config") is not 0 and var openBlasVersion)
        {
            return (
                BlasVendor.OpenBlas,
                Marshal.PtrToStringUTF8(((delegate* unmanaged[Cdecl]<nint>)openBlasVersion)())!.Trim()
            );
        }

        return Export("vDSP_vaddD") != 0
            ? (BlasVendor.Accelerate, $"Accelerate of {RuntimeInformation.OSDescription}")
            : (null, "BLAS");
    }
}
