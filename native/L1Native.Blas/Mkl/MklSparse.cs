using System.Buffers;
using System.Runtime.InteropServices;

namespace L1Native.Blas;

/// <summary>
/// A matrix in compressed rows under MKL's inspector-executor routines. It pins the caller's arrays, and forbids MKL a
/// copy of them, which would double the memory and miss later changes to the values.
/// </summary>
internal sealed unsafe class MklSparse : SafeHandle
{
    // From mkl_spblas.h.
    private const int ZeroBased = 0;
    private const int AsGiven = 10;
    private const int Transposed = 11;
    private const int GeneralMatrix = 20;
    private const int FullFill = 42;
    private const int StoredDiagonal = 50;
    private const int NoCopies = 80;

    /// <summary>Tells the inspector that its work will be repaid.</summary>
    private const int ExpectedProducts = 1000;

    private static readonly Description General = new(GeneralMatrix, FullFill, StoredDiagonal);

    private readonly BlasLibrary library;
    private readonly delegate* unmanaged[Cdecl]<int, double, nint, Description, double*, double, double*, int> multiply;
    private readonly MemoryHandle[] pins;

    /// <summary>Intel does not promise that threads may use one handle at the same time.</summary>
    private readonly Lock gate = new();

    /// <param name="library">A library that passes <see cref="IsIn"/>.</param>
    /// <param name="columns">The length of a row.</param>
    /// <param name="pointers">Where each row's entries start, from 0, and then where they end.</param>
    /// <param name="indices">Each entry's column.</param>
    /// <param name="values">Each entry's value.</param>
    public MklSparse(BlasLibrary library, int columns, Memory<int> pointers, Memory<int> indices, Memory<double> values)
        : base(invalidHandleValue: 0, ownsHandle: true)
    {
        this.library = library;
        Exports exports = library.Exports;
        multiply = (delegate* unmanaged[Cdecl]<int, double, nint, Description, double*, double, double*, int>)
            exports["mkl_sparse_d_mv"];
        var create = (delegate* unmanaged[Cdecl]<nint*, int, int, int, int*, int*, void*, void*, int>)
            exports["mkl_sparse_d_create_csr"];
        pins = [pointers.Pin(), indices.Pin(), values.Pin()];

        using BlasThreads.Limit limit = library.BeginCall();
        nint matrix = 0;
        int* starts = (int*)pins[0].Pointer;
        Check(
            create(
                &matrix,
                ZeroBased,
                pointers.Length - 1,
                columns,
                starts,
                starts + 1,
                pins[1].Pointer,
                pins[2].Pointer
            )
        );
        SetHandle(matrix);
        Inspect(exports);
    }

    public override bool IsInvalid => handle == 0;

    /// <summary>Our indices have 32 bits, so an MKL that is set to 64-bit integers cannot take them.</summary>
    public static bool IsIn(BlasLibrary library) =>
        library.Exports.Has(
            "mkl_sparse_d_create_csr",
            "mkl_sparse_set_memory_hint",
            "mkl_sparse_set_mv_hint",
            "mkl_sparse_optimize",
            "mkl_sparse_d_mv",
            "mkl_sparse_destroy"
        ) && !library.HasWideIntegers();

    /// <summary>y = A x.</summary>
    public void Multiply(double* x, double* y) => Run(AsGiven, x, factorOfY: 0, y);

    /// <summary>y += A' x.</summary>
    public void AddTransposedProduct(double* x, double* y) => Run(Transposed, x, factorOfY: 1, y);

    protected override bool ReleaseHandle()
    {
        int status = ((delegate* unmanaged[Cdecl]<nint, int>)library.Exports["mkl_sparse_destroy"])(handle);
        foreach (MemoryHandle pin in pins)
            pin.Dispose();
        return status == 0;
    }

    private static void Check(int status)
    {
        if (status != 0)
            throw new InvalidOperationException($"MKL's sparse routine failed with status {status}.");
    }

    private void Inspect(Exports exports)
    {
        var hintMemory = (delegate* unmanaged[Cdecl]<nint, int, int>)exports["mkl_sparse_set_memory_hint"];
        var hintProduct = (delegate* unmanaged[Cdecl]<nint, int, Description, int, int>)
            exports["mkl_sparse_set_mv_hint"];
        var optimise = (delegate* unmanaged[Cdecl]<nint, int>)exports["mkl_sparse_optimize"];
        Check(hintMemory(handle, NoCopies));
        Check(hintProduct(handle, AsGiven, General, ExpectedProducts));
        Check(hintProduct(handle, Transposed, General, ExpectedProducts));
        Check(optimise(handle));
    }

    private void Run(int operation, double* x, double factorOfY, double* y)
    {
        using BlasThreads.Limit limit = library.BeginCall();
        lock (gate)
            Check(multiply(operation, 1, handle, General, x, factorOfY, y));
        GC.KeepAlive(this);
    }

    /// <summary>MKL's struct matrix_descr, which is passed by value.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Description(int Type, int FillMode, int Diagonal);
}
