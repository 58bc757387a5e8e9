using L1Native.Blas;

namespace L1Native.Kernels;

/// <summary>What a native library can take over.</summary>
internal enum NativeOperation
{
    Product,
    Gram,
    Cholesky,
    SparseProduct,
    Transform,
}

/// <summary>When the automatic back end leaves our own kernels. docs/backends.md has the measurements.</summary>
internal static class AutoRule
{
    public const string Summary =
        "L1Native's own kernels, "
        + "and OpenBLAS or Accelerate for large operations where that is faster on this kind of processor";

    /// <summary>Multiply-adds below which an operation would not repay the loading of a library.</summary>
    private const double LargeWork = 1e9;

    /// <summary>With wider vectors than these, our kernels beat every library at everything.</summary>
    private const int MostBitsForNative = 256;

    /// <summary>A library's Gram matrix is level with ours at 900 columns, and ahead at 2,000.</summary>
    private const int LeastColumnsForNativeGram = 1500;

    /// <summary>The narrowest vectors, on which any of OpenBLAS's kernels will do.</summary>
    private const int NarrowBits = 128;

    /// <summary>
    /// OpenBLAS's kernels for wider vectors. On a processor that it does not know, it takes older ones.
    /// </summary>
    private static readonly string[] WideKernels = ["Haswell", "Zen", "SkylakeX", "Cooperlake", "SapphireRapids"];

    /// <summary>The library that takes what the rule gives up, or null. MKL never beat OpenBLAS at that.</summary>
    public static BlasLibrary? Library =>
        BlasVendor.OpenBlas.Installed is { } openBlas && KeepsUp(openBlas.Version, Backend.VectorBits)
            ? openBlas
            : BlasVendor.Accelerate.Installed;

    /// <summary>Whether an OpenBLAS, which names its kernels in its version, uses vectors as wide as ours.</summary>
    public static bool KeepsUp(string version, int vectorBits) =>
        vectorBits <= NarrowBits
        || Array.Exists(WideKernels, name => version.Contains(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The work by which a Gram matrix is judged. A narrow one counts as none, however tall.</summary>
    public static double GramWork(int newColumns, double multiplyAdds) =>
        newColumns >= LeastColumnsForNativeGram ? multiplyAdds : 0;

    public static bool WantsNative(NativeOperation operation, double work, int vectorBits, int threads)
    {
        // A native Cholesky runs on one thread, so ours overtakes it on two.
        bool canBeFaster = operation == NativeOperation.Gram || (operation == NativeOperation.Cholesky && threads == 1);
        return canBeFaster && vectorBits <= MostBitsForNative && work >= LargeWork;
    }
}
