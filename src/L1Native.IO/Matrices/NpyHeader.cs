using System.Buffers.Binary;
using System.Text;

namespace L1Native.IO;

/// <summary>The header of an npy array, in versions 1 to 3 of the format.</summary>
/// <param name="Type">NumPy's code for the element, such as <c>f8</c>.</param>
/// <param name="IsSwapped">Whether its byte order differs from this machine's.</param>
/// <param name="Order">The order of the entries.</param>
/// <param name="Shape">The length of each dimension.</param>
/// <param name="Length">The bytes before the first entry.</param>
internal sealed record NpyHeader(string Type, bool IsSwapped, StorageOrder Order, long[] Shape, int Length)
{
    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>The number of entries, as a double so that an absurd shape cannot overflow.</summary>
    public double Count => Shape.Aggregate(1.0, (product, length) => product * length);

    public int ItemBytes =>
        Type switch
        {
            "b1" or "i1" or "u1" or "i2" or "u2" or "f2" or "i4" or "u4" or "f4" or "i8" or "u8" or "f8" => Type[1]
                - '0',
            ['O', ..] => throw new InvalidDataException(
                "it is an object array, which is a Python pickle. Save numbers: np.save(file, array.astype(float))."
            ),
            ['c', ..] => throw new InvalidDataException("it holds complex numbers, and only real ones can be fitted."),
            ['U' or 'S', ..] => throw new InvalidDataException(
                "it holds text. Save numbers, or write the text as CSV."
            ),
            _ => throw new InvalidDataException(
                $"its type {Wording.Quote(Type)} is not a float of 16 to 64 bits, an integer or a boolean."
            ),
        };

    public static NpyHeader Read(Stream stream)
    {
        Span<byte> start = stackalloc byte[12];
        if (stream.ReadAtLeast(start[..10], 10, throwOnEndOfStream: false) < 10 || !start.StartsWith(Magic))
        {
            throw new InvalidDataException("it does not start as an npy file does.");
        }

        if (start[6] is < 1 or > 3)
            throw new InvalidDataException(
                Invariant($"it has version {start[6]}.{start[7]} of the npy format, and versions 1 to 3 are known.")
            );
        int prefix = start[6] == 1 ? 10 : 12;
        stream.ReadExactly(start[10..prefix]);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        if (length > Limits.NpyHeaderBytes)
            throw new InvalidDataException(
                Invariant($"its header of {length} bytes is beyond the limit of {Limits.NpyHeaderBytes}.")
            );
        byte[] bytes = new byte[length];
        stream.ReadExactly(bytes);
        string text = string.Concat(
            Encoding.Latin1.GetString(bytes).Replace('"', '\'').Where(c => !char.IsWhiteSpace(c))
        );
        if (text.Contains("'descr':["))
            throw new InvalidDataException("it is a structured array. Save a plain 2-D array, or write it as CSV.");

        string type = Between(text, "'descr':'", '\'');
        bool swapped = type.StartsWith(BitConverter.IsLittleEndian ? '>' : '<'),
            fortran = text.Contains("'fortran_order':True");
        if (!fortran && !text.Contains("'fortran_order':False"))
            throw Damaged();

        // Python 2 wrote long integers with an L.
        long[] shape = Array.ConvertAll(
            Between(text, "'shape':(", ')').Split(',', StringSplitOptions.RemoveEmptyEntries),
            word => LineReader.TryParseCount(word.TrimEnd('L'), out long size) ? size : throw Damaged()
        );
        return new(
            type.TrimStart('<', '>', '|', '='),
            swapped,
            fortran ? StorageOrder.ColumnMajor : StorageOrder.RowMajor,
            shape,
            prefix + (int)length
        );
    }

    /// <summary>Refuses a header that promises more than the file holds, before anything is allocated for it.</summary>
    public void RequireSize(long? mostBytes, bool isExact)
    {
        double bytes = Length + Count * ItemBytes;
        if (bytes > (mostBytes ?? long.MaxValue) || double.IsNaN(bytes))
        {
            throw new InvalidDataException(
                Invariant(
                    $"the file is truncated: its header promises {Count:0} entries, in shape ({string.Join(", ", Shape)})."
                )
            );
        }

        if (isExact && bytes < mostBytes)
            throw Surplus();
    }

    public static InvalidDataException Surplus() =>
        new("more data follows the array that its header describes. Save one array in a file.");

    private static string Between(string text, string opening, char closing)
    {
        int from = text.IndexOf(opening, StringComparison.Ordinal),
            to = from < 0 ? -1 : text.IndexOf(closing, from + opening.Length);
        return to < 0 ? throw Damaged() : text[(from + opening.Length)..to];
    }

    private static InvalidDataException Damaged() =>
        new("its npy header is damaged: expected 'descr', 'fortran_order' and 'shape'.");
}
