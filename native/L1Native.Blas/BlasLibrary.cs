using System.Runtime.InteropServices;
using unsafe Gemm = delegate* unmanaged[Cdecl]<
    byte*, // whether to transpose A
    byte*, // whether to transpose B
    long*, // rows of C
    long*, // columns of C
    long*, // depth of the product
    double*, // factor of the product
    double*, // A
    long*, // stride of A
    double*, // B
    long*, // stride of B
    double*, // factor of C
    double*, // C
    long*, // stride of C
    nint, // length of the first option
    nint, // length of the second option
    void>;
using unsafe Gemv = delegate* unmanaged[Cdecl]<
    byte*, // whether to transpose A
    long*, // rows of A
    long*, // columns of A
    double*, // factor of the product
    double*, // A
    long*, // stride of A
    double*, // x
    long*, // step in x
    double*, // factor of y
    double*, // y
    long*, // step in y
    nint, // length of the option
    void>;
using unsafe Potrf = delegate* unmanaged[Cdecl]<
    byte*, // which triangle
    long*, // order of A
    double*, // A
    long*, // stride of A
    long*, // the pivot that failed, or 0
    nint, // length of the option
    void>;

namespace L1Native.Blas;

/// <summary>
/// A loaded BLAS and LAPACK, called on one thread by the Fortran names that all vendors share. Matrices are
/// column-major. Integers go by address as 64 bits, which a little-endian library reads correctly whether it expects 32
/// or 64. The trailing arguments are the lengths of the one-letter options, which code compiled from Fortran expects.
/// </summary>
internal sealed unsafe class BlasLibrary
{
    private const byte AsGiven = (byte)'N';
    private const byte Transposed = (byte)'T';
    private const byte LowerTriangle = (byte)'L';
    private const nint OptionLength = 1;

    /// <summary>Room for MKL's description of itself, which it cuts to fit.</summary>
    private const int MklVersionBytes = 256;

    private readonly Gemv gemv;
    private readonly Gemm gemm;
    private readonly Potrf potrf;

    [ThreadStatic]
    private static long calls;

    /// <exception cref="DllNotFoundException">The library lacks a routine, or is an incomplete MKL.</exception>
    public BlasLibrary(nint handle, string path)
    {
        Exports = new Exports(handle);
        Path = path;
        RequireCompanions(handle);
        gemv = (Gemv)RequireRoutine("dgemv");
        gemm = (Gemm)RequireRoutine("dgemm");
        potrf = (Potrf)RequireRoutine("dpotrf");
        Threads = new BlasThreads(Exports);
        (Vendor, Version) = Identify();
        HasFourier = MklFourier.IsIn(Exports);
        HasSparse = MklSparse.IsIn(this);
    }

    public Exports Exports { get; }

    /// <summary>Whether <see cref="MklFourier"/> works on it.</summary>
    public bool HasFourier { get; }

    /// <summary>Whether <see cref="MklSparse"/> works on it.</summary>
    public bool HasSparse { get; }

    /// <summary>The path or file name that it was loaded by.</summary>
    public string Path { get; }

    /// <summary>Who made it, or null for some other BLAS.</summary>
    public BlasVendor? Vendor { get; }

    public string Version { get; }

    public BlasThreads Threads { get; }

    /// <summary>How many routines this thread has called in any library, which shows where an operation ran.</summary>
    public static long CallsOnThisThread => calls;

    /// <summary>Loads a library for the life of the process.</summary>
    /// <exception cref="DllNotFoundException">
    /// The file is missing, or is no BLAS with LAPACK for this processor.
    /// </exception>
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
        byte option = transpose ? Transposed : AsGiven;
        long step = 1;
        double one = 1;
        gemv(&option, &rows, &columns, &one, a, &stride, x, &step, &one, y, &step, OptionLength);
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
        byte optionA = AsGiven;
        byte optionB = Transposed;
        double one = 1;
        double minusOne = -1;
        gemm(
            &optionA,
            &optionB,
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
            OptionLength,
            OptionLength
        );
    }

    /// <summary>
    /// Overwrites the lower triangle of a symmetric matrix with its Cholesky factor. False if it is not positive
    /// definite.
    /// </summary>
    public bool Factor(long order, double* a, long stride)
    {
        using BlasThreads.Limit limit = BeginCall();
        byte triangle = LowerTriangle;
        long failedPivot = 0;
        potrf(&triangle, &order, a, &stride, &failedPivot, OptionLength);
        return failedPivot == 0;
    }

    /// <summary>Whether its integers have 64 bits, as shown by how much of a status it overwrites.</summary>
    public bool HasWideIntegers()
    {
        using BlasThreads.Limit limit = Threads.LimitToOne();
        byte triangle = LowerTriangle;
        long order = 1;
        double entry = 1;
        long status = -1;
        potrf(&triangle, &order, &entry, &order, &status, OptionLength);
        return status == 0;
    }

    /// <summary>Every call of a routine starts here, and ends when the limit is disposed.</summary>
    public BlasThreads.Limit BeginCall()
    {
        calls++;
        return Threads.LimitToOne();
    }

    /// <summary>
    /// A refused dispatcher is unloaded, or the system would offer it again in place of a complete one.
    /// </summary>
    private void RequireCompanions(nint handle)
    {
        try
        {
            MklCompanions.Require(Exports, Path);
        }
        catch (DllNotFoundException)
        {
            NativeLibrary.Free(handle);
            throw;
        }
    }

    /// <summary>Fortran's names end in an underscore, which MKL on Windows leaves out.</summary>
    private nint RequireRoutine(string name)
    {
        if (Exports.Has(name + "_"))
            return Exports[name + "_"];
        if (Exports.Has(name))
            return Exports[name];
        throw new DllNotFoundException(
            $"The library '{Path}' has no routine {name}_, so it is not a BLAS with LAPACK."
        );
    }

    /// <summary>Each vendor is known by a function that no other Exports.</summary>
    private (BlasVendor? Vendor, string Version) Identify()
    {
        var getMklVersion = (delegate* unmanaged[Cdecl]<byte*, int, void>)Exports["MKL_Get_Version_String"];
        if (getMklVersion != null)
        {
            // The last byte stays zero, and ends the text.
            byte* text = stackalloc byte[MklVersionBytes + 1];
            getMklVersion(text, MklVersionBytes);
            return (BlasVendor.Mkl, ReadText(text));
        }

        var getOpenBlasVersion = (delegate* unmanaged[Cdecl]<byte*>)Exports["openblas_get_config"];
        if (getOpenBlasVersion != null)
            return (BlasVendor.OpenBlas, ReadText(getOpenBlasVersion()));

        if (Exports.Has("vDSP_vaddD"))
            return (BlasVendor.Accelerate, $"Accelerate of {RuntimeInformation.OSDescription}");
        return (null, "BLAS");
    }

    private static string ReadText(byte* text) => Marshal.PtrToStringUTF8((nint)text)!.Trim();
}
