using System.Buffers;
using System.Text;

namespace L1Native.IO;

/// <summary>A Protocol Buffers message that is only ever written. ONNX needs just two of the wire types.</summary>
internal sealed class ProtoMessage
{
    private const int WireTypeBits = 3;
    private const int VarintType = 0;
    private const int LengthDelimitedType = 2;

    // A varint has seven bits in each byte, and the eighth says that more follow.
    private const int BitsPerByte = 7;
    private const byte MoreFollow = 1 << BitsPerByte;

    private readonly ArrayBufferWriter<byte> buffer = new();

    public ReadOnlySpan<byte> Bytes => buffer.WrittenSpan;

    public ProtoMessage Add(int field, long number)
    {
        WriteVarint((field << WireTypeBits) | VarintType);
        WriteVarint(number);
        return this;
    }

    public ProtoMessage Add(int field, ReadOnlySpan<byte> bytes)
    {
        WriteVarint((field << WireTypeBits) | LengthDelimitedType);
        WriteVarint(bytes.Length);
        buffer.Write(bytes);
        return this;
    }

    public ProtoMessage Add(int field, string text) => Add(field, Encoding.UTF8.GetBytes(text));

    public ProtoMessage Add(int field, ProtoMessage inner) => Add(field, inner.Bytes);

    private void WriteVarint(long number)
    {
        ulong rest = (ulong)number;
        for (; rest >= MoreFollow; rest >>= BitsPerByte)
            buffer.Write([(byte)(rest | MoreFollow)]);
        buffer.Write([(byte)rest]);
    }
}
