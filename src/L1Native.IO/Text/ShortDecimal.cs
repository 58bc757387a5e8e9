using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace L1Native.IO;

/// <summary>
/// Reads a decimal of up to 16 characters in one vector. Most tables hold such numbers, and a loop over their digits
/// spends its time on mispredicted branches. The result is correctly rounded: it is one division of two exact doubles.
/// </summary>
/// <remarks>
/// With a window of 8 in place of 16, the stages for the last cell of <c>7,-12.50</c> are:
/// <code>
/// window       7 , - 1 2 . 5 0
/// LoadDigits   0 0 0 1 2 . 5 0
/// RemoveMark   0 0 0 0 1 2 5 0
/// JoinDigits   1250, which is divided by 100 and given its sign
/// </code>
/// </remarks>
internal static class ShortDecimal
{
    private const int Width = 16;
    private const int SignBit = 63;

    // Multiplying a pair of neighbouring lanes by one of these leaves base * first + second in the upper lane.
    private const ushort JoinOnes = (10 << 8) + 1;
    private const uint JoinTwos = (100 << 16) + 1;
    private const ulong JoinFours = (10_000UL << 32) + 1;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>
    /// Reads the last <paramref name="length"/> characters of a text. False does not mean that they are no number:
    /// they may be too many, or the text too short to fill the vector.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<char> text, int length, char mark, out double value)
    {
        value = 0;
        if (!Vector128.IsHardwareAccelerated || !BitConverter.IsLittleEndian)
            return false;
        if ((uint)(length - 1) >= Width || text.Length < Width)
            return false;

        ReadOnlySpan<ushort> window = MemoryMarshal.Cast<char, ushort>(text[^Width..]);
        int sign = text[^length] == '-' ? 1 : 0;
        Vector128<byte> digits = LoadDigits(window, firstLane: Width - length + sign);

        int markLane = FindMark(digits, mark);
        digits = RemoveMark(digits, markLane);
        if (Vector128.GreaterThanAny(digits, Vector128.Create((byte)9)) || !char.IsAsciiDigit(text[^1]))
            return false;

        long whole = JoinDigits(digits);
        int decimals = markLane < 0 ? 0 : Width - 1 - markLane;
        long magnitudeBits = BitConverter.DoubleToInt64Bits(whole / PowersOfTen[decimals]);
        value = BitConverter.Int64BitsToDouble(magnitudeBits | ((long)sign << SignBit));
        return true;
    }

    /// <summary>Each character's distance from '0', and zeros before the first lane. Only digits give 0 to 9.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> LoadDigits(ReadOnlySpan<ushort> window, int firstLane)
    {
        Vector128<sbyte> inside = Vector128.GreaterThanOrEqual(
            Vector128<sbyte>.Indices,
            Vector128.Create((sbyte)firstLane)
        );
        Vector128<byte> characters = Vector128.NarrowWithSaturation(
            Vector128.Create(window),
            Vector128.Create(window[(Width / 2)..])
        );
        return (characters - Vector128.Create((byte)'0')) & inside.AsByte();
    }

    /// <summary>The last lane that holds the mark, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FindMark(Vector128<byte> digits, char mark)
    {
        const int HighestBit = 31;
        uint lanes = Vector128.Equals(digits, Vector128.Create((byte)(mark - '0'))).ExtractMostSignificantBits();
        return HighestBit - BitOperations.LeadingZeroCount(lanes);
    }

    /// <summary>Moves the digits before the mark up over it, and a zero into the first lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> RemoveMark(Vector128<byte> digits, int markLane)
    {
        // A comparison gives -1 where it holds, so those lanes take their digit from the lane before.
        Vector128<sbyte> lanes = Vector128<sbyte>.Indices;
        Vector128<sbyte> sources = lanes + Vector128.LessThanOrEqual(lanes, Vector128.Create((sbyte)markLane));
        return Vector128.Shuffle(digits, sources.AsByte());
    }

    /// <summary>Joins neighbours into numbers of 2, 4, 8 and 16 digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long JoinDigits(Vector128<byte> digits)
    {
        Vector128<ushort> twos = (digits.AsUInt16() * JoinOnes) >>> 8;
        Vector128<ulong> fours = ((twos.AsUInt32() * JoinTwos) >>> 16).AsUInt64();
        long firstEight = (long)((fours[0] * JoinFours) >> 32);
        long lastEight = (long)((fours[1] * JoinFours) >> 32);
        return firstEight * 100_000_000 + lastEight;
    }
}
