namespace L1Native.IO;

/// <summary>The sizes beyond which a file is refused. docs/formats.md lists them for users.</summary>
internal static class Limits
{
    /// <summary>In characters. Sep holds at most 2^24.</summary>
    public const int LineLength = 16_000_000;

    public const int TableColumns = 2_000_000;
    public const int Categories = 100_000;
    public const int Dimension = 2_000_000_000;
    public const int JsonDepth = 32;
    public const int JsonBytes = 1 << 30;
    public const int NpyHeaderBytes = 1 << 16;

    /// <summary>The most entries kept in one array or one mapped block, unless a single row or column has more.</summary>
    public const int BlockEntries = 1 << 30;

    /// <summary>Deflate cannot expand data further than this.</summary>
    public const int DeflateRatio = 1032;

    /// <summary>Only endless repetition compresses this well.</summary>
    public const int BombRatio = 500;

    public const long SmallBytes = 64L << 20;

    /// <summary>A DCT's tables take far more for each column than a matrix does.</summary>
    public const int FreeDctColumns = 1 << 20;

    public const int DimensionPerEntry = 1024;

    private const int FreeDimension = 1 << 25;

    /// <summary>Whether so few entries can justify a dimension. A solver allocates by dimension, so a mistyped index must not set it.</summary>
    public static bool IsPlausible(long dimension, long entries) =>
        dimension <= Dimension && (dimension <= FreeDimension || dimension / DimensionPerEntry <= entries);

    public static bool IsBomb(long expandedBytes, long compressedBytes) =>
        expandedBytes > SmallBytes && expandedBytes / BombRatio > compressedBytes;

    /// <summary>Refuses before the allocation, because the system would grant it and kill the process later.</summary>
    public static void RequireMemory(double bytes)
    {
        if (bytes < SmallBytes)
            return;
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes < 0.9 * available)
            return;
        throw new InvalidDataException(
            Invariant(
                $"the data needs at least {bytes / 1e9:0.#} GB of memory, and there are {available / 1e9:0.#} GB. "
            )
                + "An uncompressed float32 or float64 npy file is mapped instead of loaded, and can be larger than memory."
        );
    }
}
