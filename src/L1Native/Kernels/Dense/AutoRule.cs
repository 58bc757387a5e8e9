namespace L1Native.Kernels;

/// <summary>What a native library can take over.</summary>
internal enum DenseOperation
{
    Product,
    Gram,
    Cholesky,
}

/// <summary>When the automatic back end leaves our own kernels. docs/backends.md has the measurements.</summary>
internal static class AutoRule
{
    public const string Summary =
        "L1Native's own kernels, and an installed BLAS for large operations where it is faster on this kind of processor";

    /// <summary>Multiply-adds below which an operation would not repay the loading of a library.</summary>
    private const double LargeWork = 1e9;

    /// <summary>A native Cholesky runs on one thread, so ours overtakes it on two.</summary>
    public static bool WantsNative(DenseOperation operation, double work, int vectorBits, int threads) =>
        work >= LargeWork
        && operation switch
        {
            DenseOperation.Gram => vectorBits <= 128,
            DenseOperation.Cholesky => vectorBits <= 256 && threads == 1,
            _ => false,
        };
}
