using System.Text;

namespace L1Native.IO;

/// <summary>Reads each byte that is no part of a UTF-8 sequence as Windows-1252, and remembers doing so.</summary>
internal sealed class WesternFallback : DecoderFallback
{
    private const int LongestUtf8Sequence = 4;

    /// <summary>The character of each byte. It is made on first use, which spares other files the code pages.</summary>
    private string? characters;

    public bool WasUsed => characters is not null;

    public override int MaxCharCount => LongestUtf8Sequence;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

    private char Decode(byte value)
    {
        characters ??= DecodeEveryByte();
        return characters[value];
    }

    private static string DecodeEveryByte()
    {
        byte[] everyByte = [.. Enumerable.Range(0, byte.MaxValue + 1).Select(value => (byte)value)];
        return TextEncodings.Find("1252")!.GetString(everyByte);
    }

    private sealed class Buffer(WesternFallback owner) : DecoderFallbackBuffer
    {
        private byte[] bytes = [];
        private int next;

        public override int Remaining => bytes.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            bytes = bytesUnknown;
            next = 0;
            return true;
        }

        public override char GetNextChar()
        {
            if (next >= bytes.Length)
                return '\0';

            char decoded = owner.Decode(bytes[next]);
            next++;
            return decoded;
        }

        public override bool MovePrevious()
        {
            if (next == 0)
                return false;

            next--;
            return true;
        }
    }
}
