using System.Buffers.Binary;

namespace L1Native.IO;

/// <summary>
/// Refuses a schema that is nested too deeply. Arrow's decoder builds it by recursion, and a stack overflow in native
/// code ends the process. The footer is in Thrift's compact protocol, of which only enough is parsed to find the depth.
/// </summary>
internal sealed class FooterCheck(BinaryReader footer)
{
    /// <summary>The footer's length and the magic number follow it.</summary>
    private const int TrailerBytes = 8;

    // The numbers of FileMetaData.schema, its encryption_algorithm, and SchemaElement.num_children in parquet.thrift.
    private const int SchemaField = 2;
    private const int EncryptionField = 8;
    private const int ChildCountField = 5;

    // A header byte has a type in its low half, and a count or a step in its high half.
    private const int HalfBits = 4;
    private const int HalfMask = 0xF;

    private enum ThriftType
    {
        Stop = 0,
        True = 1,
        False = 2,
        Byte = 3,
        Short = 4,
        Integer = 5,
        Long = 6,
        Double = 7,
        Binary = 8,
        List = 9,
        Set = 10,
        Struct = 12,
    }

    /// <summary>Whether the footer, which is itself plain, says that some columns are encrypted.</summary>
    public bool IsEncrypted { get; private set; }

    public static FooterCheck Run(Stream file)
    {
        Span<byte> trailer = stackalloc byte[TrailerBytes];
        file.Position = Math.Max(0, file.Length - TrailerBytes);
        file.ReadExactly(trailer);
        if (trailer.EndsWith("PARE"u8))
            throw new System.Security.Cryptography.CryptographicException();

        int length = BinaryPrimitives.ReadInt32LittleEndian(trailer);
        if (!trailer.EndsWith("PAR1"u8) || length <= 0 || length > file.Length - TrailerBytes)
            throw new InvalidDataException("its footer is missing.");

        file.Position = file.Length - TrailerBytes - length;
        using var reader = new BinaryReader(new BufferedStream(file), System.Text.Encoding.UTF8, leaveOpen: true);
        var check = new FooterCheck(reader);
        check.CheckFile();
        file.Position = 0;
        return check;
    }

    private void CheckFile()
    {
        foreach ((int field, ThriftType type) in Fields())
        {
            IsEncrypted |= field == EncryptionField;
            if (field == SchemaField && type == ThriftType.List)
                CheckSchema();
            else
                Skip(type, depth: 1);
        }
    }

    /// <summary>The schema is a tree, listed depth first, in which each node counts its children.</summary>
    private void CheckSchema()
    {
        var childrenLeft = new Stack<long>();
        for (long count = ReadListHeader().Count; count > 0; count--)
        {
            while (childrenLeft.TryPeek(out long left) && left <= 0)
                childrenLeft.Pop();
            if (childrenLeft.Count > 0)
                childrenLeft.Push(childrenLeft.Pop() - 1);

            childrenLeft.Push(ReadChildCount());
            RequireShallow(childrenLeft.Count);
        }
    }

    private long ReadChildCount()
    {
        long children = 0;
        foreach ((int field, ThriftType type) in Fields())
        {
            if (field == ChildCountField && type == ThriftType.Integer)
                children = ReadSigned();
            else
                Skip(type, depth: 1);
        }

        return children;
    }

    /// <summary>The fields of a structure. The caller reads or skips each one's value.</summary>
    private IEnumerable<(int Field, ThriftType Type)> Fields()
    {
        short field = 0;
        for (byte header = footer.ReadByte(); (header & HalfMask) != (int)ThriftType.Stop; header = footer.ReadByte())
        {
            int step = header >> HalfBits;
            field = (short)(step == 0 ? ReadSigned() : field + step);
            yield return (field, (ThriftType)(header & HalfMask));
        }
    }

    private void Skip(ThriftType type, int depth)
    {
        RequireShallow(depth);
        switch (type)
        {
            case ThriftType.True or ThriftType.False:
                break;
            case ThriftType.Byte:
                footer.ReadByte();
                break;
            case ThriftType.Short or ThriftType.Integer or ThriftType.Long:
                footer.Read7BitEncodedInt64();
                break;
            case ThriftType.Double:
                footer.ReadDouble();
                break;
            case ThriftType.Binary:
                footer.BaseStream.Seek((uint)footer.Read7BitEncodedInt(), SeekOrigin.Current);
                break;
            case ThriftType.List or ThriftType.Set:
                SkipItems(depth);
                break;
            case ThriftType.Struct:
                foreach ((_, ThriftType member) in Fields())
                    Skip(member, depth + 1);
                break;
            default:
                throw new InvalidDataException("its footer holds a value of an unknown type.");
        }
    }

    private void SkipItems(int depth)
    {
        (long count, ThriftType type) = ReadListHeader();

        // In a list, a truth value takes a byte of its own.
        ThriftType stored = type is ThriftType.True or ThriftType.False ? ThriftType.Byte : type;
        for (long item = 0; item < count; item++)
            Skip(stored, depth + 1);
    }

    private (long Count, ThriftType Type) ReadListHeader()
    {
        byte header = footer.ReadByte();
        long count = header >> HalfBits;
        return (count == HalfMask ? (uint)footer.Read7BitEncodedInt() : count, (ThriftType)(header & HalfMask));
    }

    /// <summary>The lowest bit holds the sign.</summary>
    private int ReadSigned()
    {
        uint zigzag = (uint)footer.Read7BitEncodedInt64();
        return (int)(zigzag >> 1) ^ -(int)(zigzag & 1);
    }

    private static void RequireShallow(int depth)
    {
        if (depth > Limits.Nesting)
            throw new NotSupportedException(Invariant($"nesting beyond the limit of {Limits.Nesting} levels"));
    }
}
