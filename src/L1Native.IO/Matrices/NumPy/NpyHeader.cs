using System.Buffers.Binary;
using System.Text;

namespace L1Native.IO;

/// <summary>
/// The header of an npy array, in versions 1 to 3 of the format: a magic word, a version, a length, and a Python
/// dictionary such as <c>{'descr': '&lt;f8', 'fortran_order': False, 'shape': (3, 2), }</c>.
/// </summary>
/// <param name="Type">NumPy's code for the element, such as <c>f8</c>.</param>
/// <param name="IsSwapped">Whether its byte order differs from this machine's.</param>
/// <param name="Order">The order of the entries.</param>
/// <param name="Shape">The length of each dimension.</param>
/// <param name="Length">The bytes before the first entry.</param>
internal sealed record NpyHeader(string Type, bool IsSwapped, StorageOrder Order, long[] Shape, int Length)
{
    private const int NewestVersion = 3;
    private const int MajorVersionOffset = 6;
    private const int MinorVersionOffset = 7;
    private const int LengthOffset = 8;

    /// <summary>Version 1 gives the dictionary's length in two bytes.</summary>
    private const int ShortPreambleBytes = LengthOffset + sizeof(ushort);

    /// <summary>Later versions give it in four.</summary>
    private const int LongPreambleBytes = LengthOffset + sizeof(uint);

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>The number of entries, as a double so that an absurd shape cannot overflow.</summary>
    public double Count => Shape.Aggregate(1.0, (product, length) => product * length);

    /// <exception cref="InvalidDataException">The element is no real number.</exception>
    public int ItemBytes =>
        Type switch
        {
            "b1" or "i1" or "u1" => sizeof(byte),
            "f2" or "i2" or "u2" => sizeof(short),
            "f4" or "i4" or "u4" => sizeof(int),
            "f8" or "i8" or "u8" => sizeof(long),
            _ => throw new InvalidDataException(WhyTypeIsRefused()),
        };

    public static NpyHeader Read(Stream stream)
    {
        (int preambleBytes, int dictionaryBytes) = ReadPreamble(stream);
        string dictionary = ReadDictionary(stream, dictionaryBytes);
        if (dictionary.Contains("'descr':["))
            throw new InvalidDataException("it is a structured array. Save a plain 2-D array, or write it as CSV.");

        string description = Between(dictionary, "'descr':'", '\'');
        char foreignByteOrder = BitConverter.IsLittleEndian ? '>' : '<';
        return new NpyHeader(
            Type: description.TrimStart('<', '>', '|', '='),
            IsSwapped: description.StartsWith(foreignByteOrder),
            ParseOrder(dictionary),
            ParseShape(dictionary),
            Length: preambleBytes + dictionaryBytes
        );
    }

    public static InvalidDataException Surplus() =>
        new("more data follows the array that its header describes. Save one array in a file.");

    /// <summary>Refuses a header that promises more than the file can hold, before anything is allocated.</summary>
    public void RequireAtMost(long fileBytes)
    {
        double bytes = PromisedBytes();
        if (bytes <= fileBytes)
            return;

        string shape = string.Join(", ", Shape);
        throw new InvalidDataException(
            Invariant($"the file is truncated: its header promises {Count:0} entries, in shape ({shape}).")
        );
    }

    /// <summary>As <see cref="RequireAtMost"/>, and also refuses a file that goes on after the array.</summary>
    public void RequireExactly(long fileBytes)
    {
        RequireAtMost(fileBytes);
        if (PromisedBytes() < fileBytes)
            throw Surplus();
    }

    private static (int PreambleBytes, int DictionaryBytes) ReadPreamble(Stream stream)
    {
        Span<byte> preamble = stackalloc byte[LongPreambleBytes];
        int count = stream.ReadAtLeast(preamble[..ShortPreambleBytes], ShortPreambleBytes, throwOnEndOfStream: false);
        if (count < ShortPreambleBytes || !preamble.StartsWith(Magic))
            throw new InvalidDataException("it does not start as an npy file does.");

        int major = preamble[MajorVersionOffset];
        int minor = preamble[MinorVersionOffset];
        if (major is < 1 or > NewestVersion)
        {
            throw new InvalidDataException(
                Invariant($"it has version {major}.{minor} of the npy format, and versions 1 to 3 are known.")
            );
        }

        // In version 1, the upper two bytes of the length stay zero.
        int preambleBytes = major == 1 ? ShortPreambleBytes : LongPreambleBytes;
        stream.ReadExactly(preamble[ShortPreambleBytes..preambleBytes]);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(preamble[LengthOffset..]);
        if (length > Limits.NpyHeaderBytes)
        {
            throw new InvalidDataException(
                Invariant($"its header of {length} bytes is beyond the limit of {Limits.NpyHeaderBytes}.")
            );
        }

        return (preambleBytes, (int)length);
    }

    /// <summary>The dictionary with single quotes and no spaces, so that each key has one spelling.</summary>
    private static string ReadDictionary(Stream stream, int length)
    {
        byte[] bytes = new byte[length];
        stream.ReadExactly(bytes);
        string text = Encoding.Latin1.GetString(bytes).Replace('"', '\'');
        return string.Concat(text.Where(character => !char.IsWhiteSpace(character)));
    }

    private static StorageOrder ParseOrder(string dictionary)
    {
        if (dictionary.Contains("'fortran_order':True"))
            return StorageOrder.ColumnMajor;
        if (dictionary.Contains("'fortran_order':False"))
            return StorageOrder.RowMajor;
        throw Damaged();
    }

    private static long[] ParseShape(string dictionary)
    {
        string[] lengths = Between(dictionary, "'shape':(", ')').Split(',', StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(lengths, ParseLength);
    }

    /// <summary>Python 2 wrote long integers with an L.</summary>
    private static long ParseLength(string word) =>
        LineReader.TryParseCount(word.TrimEnd('L'), out long length) ? length : throw Damaged();

    private static string Between(string text, string opening, char closing)
    {
        int openingStart = text.IndexOf(opening, StringComparison.Ordinal);
        if (openingStart < 0)
            throw Damaged();

        int start = openingStart + opening.Length;
        int end = text.IndexOf(closing, start);
        return end >= 0 ? text[start..end] : throw Damaged();
    }

    private static InvalidDataException Damaged() =>
        new("its npy header is damaged: expected 'descr', 'fortran_order' and 'shape'.");

    private double PromisedBytes() => Length + Count * ItemBytes;

    private string WhyTypeIsRefused() =>
        Type switch
        {
            ['O', ..] =>
                "it is an object array, which is a Python pickle. Save numbers: np.save(file, array.astype(float)).",
            ['c', ..] => "it holds complex numbers, and only real ones can be fitted.",
            ['U' or 'S', ..] => "it holds text. Save numbers, or write the text as CSV.",
            _ => $"its type {Wording.Quote(Type)} is not a float of 16 to 64 bits, an integer or a boolean.",
        };
}
