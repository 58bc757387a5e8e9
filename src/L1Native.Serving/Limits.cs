namespace L1Native.IO;

/// <summary>The sizes beyond which a file is refused. docs/formats.md lists them for users.</summary>
internal static class Limits
{
    /// <summary>From here on, a double cannot hold every whole number.</summary>
    public const double ExactIntegers = 1L << 53;

    /// <summary>In characters. Sep holds at most 2^24.</summary>
    public const int LineLength = 16_000_000;

    /// <summary>Each column of a table has a name and a use, so it costs far more than one of a matrix.</summary>
    public const int TableColumns = 2_000_000;

    /// <summary>A column with more distinct texts is taken to hold identifiers.</summary>
    public const int Categories = 100_000;

    /// <summary>The most rows or columns. It leaves some room below the longest array.</summary>
    public const int Dimension = 2_000_000_000;

    /// <summary>Far deeper than any model, problem, table or formula is nested.</summary>
    public const int Nesting = 32;

    /// <summary>In characters: room to name ten thousand columns.</summary>
    public const int FormulaLength = 100_000;

    /// <summary>A fit keeps some twenty numbers for each feature, which for this many is nearly a gigabyte.</summary>
    public const int FormulaFeatures = 5_000_000;

    /// <summary>The most variables in one product.</summary>
    public const int Factors = 8;

    // The most features from one function of a formula.
    public const int PolynomialDegree = 20;
    public const int Splines = 100;
    public const int Bins = 1000;

    /// <summary>The operators in one problem file, each of which may have large tables.</summary>
    public const int OperatorParts = 256;

    /// <summary>The largest image can be halved only so often.</summary>
    public const int WaveletLevels = 28;

    /// <summary>A JSON file is parsed from one array.</summary>
    public const int JsonBytes = 1 << 30;

    /// <summary>What version 1 of the format allows. Only structured arrays need more.</summary>
    public const int NpyHeaderBytes = 1 << 16;

    /// <summary>The most entries kept in one array or one mapped block, unless one row or column has more.</summary>
    public const int BlockEntries = 1 << 30;

    /// <summary>Deflate cannot expand data further than this.</summary>
    public const int DeflateRatio = 1032;

    /// <summary>Only endless repetition compresses this well.</summary>
    public const int BombRatio = 500;

    /// <summary>So little memory is taken without a check.</summary>
    public const long SmallBytes = 64L << 20;

    /// <summary>As <see cref="FreeDimension"/>, for a transform, whose tables take far more for each column.</summary>
    public const int FreeDctColumns = 1 << 20;

    /// <summary>Beyond the free dimension, a file needs an entry for every so many rows or columns.</summary>
    public const int DimensionPerEntry = 1024;

    /// <summary>A dimension up to this is believed, however few the entries.</summary>
    private const int FreeDimension = 1 << 25;

    /// <summary>The share of the memory that data may take. The rest is for the runtime and the solver.</summary>
    private const double UsableMemoryShare = 0.9;

    private const double BytesPerGigabyte = 1e9;

    /// <summary>
    /// Whether so few entries can justify a dimension. A solver allocates by dimension, so a mistyped index must not
    /// set it.
    /// </summary>
    public static bool IsPlausible(long dimension, long entries)
    {
        if (dimension > Dimension)
            return false;
        return dimension <= FreeDimension || dimension / DimensionPerEntry <= entries;
    }

    public static bool IsBomb(long expandedBytes, long compressedBytes) =>
        expandedBytes > SmallBytes && expandedBytes / BombRatio > compressedBytes;

    /// <summary>Refuses before the allocation, because the system would grant it and kill the process later.</summary>
    public static void RequireMemory(double bytes)
    {
        if (bytes < SmallBytes)
            return;
        long availableBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes < UsableMemoryShare * availableBytes)
            return;

        double needed = bytes / BytesPerGigabyte;
        double available = availableBytes / BytesPerGigabyte;
        throw new InvalidDataException(
            Invariant($"the data needs at least {needed:0.#} GB of memory, and there are {available:0.#} GB. ")
                + "An uncompressed float32 or float64 npy file is mapped instead of loaded, "
                + "and can be larger than memory."
        );
    }
}
