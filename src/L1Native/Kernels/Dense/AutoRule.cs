namespace L1Native.Kernels;

/// <summary>What a native library can take over.</summary>
internal enum DenseOperation { Product, Gram, Cholesky }

/// <summary>When the automatic back end leaves our own kernels. docs/backends.md has the measurements.</summary>
internal static class AutoRule
{
    public const string Summary = "the vector kernels, with MKL, OpenBLAS or Accelerate for large operations where they are faster";

    /// <summary>Multiply-adds below which an operation could not repay the loading of a library.</summary>
    private const double LargeWork = 1e9;

    public static bool WantsNative(DenseOperation operation, double work, int vectorBits) =>
        operation != DenseOperation.Product && vectorBits < 512 && work >= LargeWork;
}
