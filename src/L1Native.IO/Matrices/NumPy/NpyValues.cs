using System.Numerics;
using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>Reads the entries of an npy array one after another, as doubles.</summary>
internal sealed class NpyValues(NpyHeader header, Stream stream)
{
    /// <summary>The stream is read in pieces that stay in the cache.</summary>
    private const int BufferEntries = 1 << 14;

    private readonly int itemBytes = header.ItemBytes;
    private readonly byte[] buffer = new byte[(int)Math.Min(header.Count, BufferEntries) * header.ItemBytes];
    private long entriesInStream = (long)header.Count;
    private int entriesInBuffer;
    private int nextInBuffer;

    /// <summary>Fills the span with the next entries.</summary>
    public void Next(Span<double> numbers)
    {
        while (!numbers.IsEmpty)
        {
            if (nextInBuffer == entriesInBuffer)
                Refill();

            int count = Math.Min(numbers.Length, entriesInBuffer - nextInBuffer);
            Convert(buffer.AsSpan(nextInBuffer * itemBytes, count * itemBytes), numbers);
            numbers = numbers[count..];
            nextInBuffer += count;
        }
    }

    public double Next()
    {
        double value = 0;
        Next(new Span<double>(ref value));
        return value;
    }

    private static void Widen<T>(ReadOnlySpan<byte> bytes, Span<double> numbers)
        where T : unmanaged, INumberBase<T>
    {
        ReadOnlySpan<T> items = MemoryMarshal.Cast<byte, T>(bytes);
        for (int i = 0; i < items.Length; i++)
            numbers[i] = double.CreateTruncating(items[i]);
    }

    private void Refill()
    {
        if (entriesInStream == 0)
            throw new EndOfStreamException();

        nextInBuffer = 0;
        entriesInBuffer = (int)Math.Min(entriesInStream, BufferEntries);
        stream.ReadExactly(buffer, 0, entriesInBuffer * itemBytes);
        entriesInStream -= entriesInBuffer;

        if (header.IsSwapped)
            SwapByteOrder();
        if (entriesInStream == 0)
            RequireEndOfStream();
    }

    private void SwapByteOrder()
    {
        for (int i = 0; i < entriesInBuffer; i++)
            buffer.AsSpan(i * itemBytes, itemBytes).Reverse();
    }

    /// <summary>Reading to the end also makes gzip and zip compare their checksums.</summary>
    private void RequireEndOfStream()
    {
        int nextByte = stream.ReadByte();
        if (nextByte >= 0)
            throw NpyHeader.Surplus();
    }

    private void Convert(ReadOnlySpan<byte> bytes, Span<double> numbers)
    {
        switch (header.Type)
        {
            case "f8":
                MemoryMarshal.Cast<byte, double>(bytes).CopyTo(numbers);
                break;
            case "f4":
                Widen<float>(bytes, numbers);
                break;
            case "f2":
                Widen<Half>(bytes, numbers);
                break;
            case "i8":
                Widen<long>(bytes, numbers);
                break;
            case "i4":
                Widen<int>(bytes, numbers);
                break;
            case "i2":
                Widen<short>(bytes, numbers);
                break;
            case "i1":
                Widen<sbyte>(bytes, numbers);
                break;
            case "u8":
                Widen<ulong>(bytes, numbers);
                break;
            case "u4":
                Widen<uint>(bytes, numbers);
                break;
            case "u2":
                Widen<ushort>(bytes, numbers);
                break;
            default: // u1 and b1
                Widen<byte>(bytes, numbers);
                break;
        }
    }
}
