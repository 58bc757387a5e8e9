using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace L1Native.IO;

/// <summary>
/// Reads a decimal of up to 16 characters in one vector. Most tables hold such numbers, and a loop over their digits
/// spends its time on mispredicted branches. The result is correctly rounded: it is one division of two exact doubles.
/// </summary>
internal static class ShortDecimal
{
    private const int Width = 16;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Reads the last <paramref name="length"/> characters of a text. False may only mean that the number or the text before it is of the wrong length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<char> text, int length, char mark, out double value)
    {
        value = 0;
        if (
            !Vector128.IsHardwareAccelerated
            || !BitConverter.IsLittleEndian
            || (uint)(length - 1) >= Width
            || text.Length < Width
        )
            return false;
        ReadOnlySpan<ushort> window = MemoryMarshal.Cast<char, ushort>(text[^Width..]);
        int sign = text[^length] == '-' ? 1 : 0;
        Vector128<sbyte> places = Vector128<sbyte>.Indices;
        Vector128<byte> inside = Vector128
            .GreaterThanOrEqual(places, Vector128.Create((sbyte)(Width - length + sign)))
            .AsByte();
        Vector128<byte> digits =
            (
                Vector128.NarrowWithSaturation(Vector128.Create(window), Vector128.Create(window[8..]))
                - Vector128.Create((byte)'0')
            ) & inside;

        // The digits before the mark move up over it.
        int point =
            31
            - BitOperations.LeadingZeroCount(
                Vector128.Equals(digits, Vector128.Create((byte)(mark - '0'))).ExtractMostSignificantBits()
            );
        digits = Vector128.Shuffle(
            digits,
            (places + Vector128.LessThanOrEqual(places, Vector128.Create((sbyte)point))).AsByte()
        );
        if (Vector128.GreaterThanAny(digits, Vector128.Create((byte)9)) || !char.IsAsciiDigit(text[^1]))
            return false;

        // Neighbours join into numbers of 2, 4, 8 and 16 digits.
        Vector128<ushort> twos = (digits.AsUInt16() * (10 * 256 + 1)) >>> 8;
        Vector128<ulong> fours = ((twos.AsUInt32() * (100 * 65536 + 1)) >>> 16).AsUInt64();
        long whole = Eight(fours[0]) * 100_000_000 + Eight(fours[1]);
        value = BitConverter.Int64BitsToDouble(
            BitConverter.DoubleToInt64Bits(whole / PowersOfTen[point < 0 ? 0 : Width - 1 - point]) | ((long)sign << 63)
        );
        return true;
    }

    private static long Eight(ulong fours) => (long)((fours * ((10_000UL << 32) + 1)) >> 32);
}
