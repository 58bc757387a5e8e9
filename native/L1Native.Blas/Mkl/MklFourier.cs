using System.Runtime.InteropServices;

namespace L1Native.Blas;

/// <summary>
/// MKL's DFT of one real length, in place and unscaled. A buffer has 2 (n / 2 + 1) doubles: first the signal, and then
/// the real and imaginary parts of bins 0 to n / 2. Threads may share it.
/// </summary>
/// <remarks>
/// The functions are variadic, but take only integers and pointers, which x64 passes as it does fixed arguments.
/// MKL_LONG is C's long under every interface layer, and a status fits its low half.
/// </remarks>
internal sealed unsafe class MklFourier : SafeHandle
{
    /// <summary>DFTI_REAL in mkl_dfti.h.</summary>
    private const int RealDomain = 33;

    private readonly BlasLibrary library;
    private readonly delegate* unmanaged[Cdecl]<nint, double*, int> forward;
    private readonly delegate* unmanaged[Cdecl]<nint, double*, int> backward;

    public MklFourier(BlasLibrary library, int length)
        : base(invalidHandleValue: 0, ownsHandle: true)
    {
        this.library = library;
        forward = (delegate* unmanaged[Cdecl]<nint, double*, int>)library.Exports["DftiComputeForward"];
        backward = (delegate* unmanaged[Cdecl]<nint, double*, int>)library.Exports["DftiComputeBackward"];
        var create = (delegate* unmanaged[Cdecl]<nint*, int, CLong, int>)library.Exports["DftiCreateDescriptor_d_1d"];
        var commit = (delegate* unmanaged[Cdecl]<nint, int>)library.Exports["DftiCommitDescriptor"];

        // A descriptor keeps the thread limit that it is committed under.
        using BlasThreads.Limit limit = library.BeginCall();
        nint descriptor = 0;
        Check(create(&descriptor, RealDomain, new CLong(length)));
        SetHandle(descriptor);
        Check(commit(descriptor));
    }

    public override bool IsInvalid => handle == 0;

    public static bool IsIn(Exports exports) =>
        exports.Has(
            "DftiCreateDescriptor_d_1d",
            "DftiCommitDescriptor",
            "DftiComputeForward",
            "DftiComputeBackward",
            "DftiFreeDescriptor"
        );

    public void Forward(double* buffer) => Run(forward, buffer);

    public void Backward(double* buffer) => Run(backward, buffer);

    protected override bool ReleaseHandle()
    {
        nint descriptor = handle;
        return ((delegate* unmanaged[Cdecl]<nint*, int>)library.Exports["DftiFreeDescriptor"])(&descriptor) == 0;
    }

    private static void Check(int status)
    {
        if (status != 0)
            throw new InvalidOperationException($"MKL's DFT failed with status {status}.");
    }

    private void Run(delegate* unmanaged[Cdecl]<nint, double*, int> transform, double* buffer)
    {
        using BlasThreads.Limit limit = library.BeginCall();
        Check(transform(handle, buffer));
        GC.KeepAlive(this);
    }
}
