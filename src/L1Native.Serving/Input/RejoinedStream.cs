namespace L1Native.IO;

/// <summary>Gives back the bytes that were taken from a pipe to recognise its format, and then the rest.</summary>
internal sealed class RejoinedStream(ReadOnlyMemory<byte> head, Stream rest) : ForwardStream
{
    public override int Read(Span<byte> buffer)
    {
        if (head.IsEmpty)
            return rest.Read(buffer);

        int count = Math.Min(head.Length, buffer.Length);
        head.Span[..count].CopyTo(buffer);
        head = head[count..];
        return count;
    }
}
