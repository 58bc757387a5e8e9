using System.Buffers.Binary;

namespace L1Native.IO;

/// <summary>
/// Finds the units of durations. Parquet has no such type, so pandas, Polars and Arrow store bare integers, and keep
/// the unit in a copy of their own schema.
/// </summary>
/// <remarks>
/// That copy is a FlatBuffer, laid out by Arrow's Message.fbs and Schema.fbs. Only its top level is followed here,
/// so that no nesting in a damaged copy can exhaust the stack.
/// </remarks>
internal static class ArrowMetadata
{
    // The places of Message.header, Schema.fields, two members of Field, and Duration.unit.
    private const int MessageHeader = 2;
    private const int SchemaFields = 1;
    private const int FieldTypeTag = 2;
    private const int FieldType = 3;
    private const int DurationsUnit = 0;

    /// <summary>The place of Duration in the union of types.</summary>
    private const byte DurationTag = 18;

    /// <summary>
    /// The unit of each column of durations, by its place. A copy that makes no sense counts as none.
    /// </summary>
    public static Dictionary<int, DurationUnit> UnitsIn(IReadOnlyDictionary<string, string> fileMetadata)
    {
        try
        {
            return fileMetadata.TryGetValue("ARROW:schema", out string? text)
                ? Read(Convert.FromBase64String(text))
                : [];
        }
        catch (Exception error) when (error is FormatException or ArgumentException or IndexOutOfRangeException)
        {
            return [];
        }
    }

    private static Dictionary<int, DurationUnit> Read(byte[] bytes)
    {
        // The message follows its length, which since Arrow 0.15 follows a marker.
        int start = IntegerAt(bytes, 0) == -1 ? 2 * sizeof(int) : sizeof(int);
        int message = Follow(bytes, start);
        int schema = Follow(bytes, MemberOf(bytes, message, MessageHeader));
        int list = Follow(bytes, MemberOf(bytes, schema, SchemaFields));

        var units = new Dictionary<int, DurationUnit>();
        for (int place = 0; place < IntegerAt(bytes, list); place++)
        {
            int field = Follow(bytes, list + sizeof(int) * (place + 1));
            if (bytes[MemberOf(bytes, field, FieldTypeTag)] != DurationTag)
                continue;

            int unit = MemberOf(bytes, Follow(bytes, MemberOf(bytes, field, FieldType)), DurationsUnit);
            units[place] = unit < 0 ? DurationUnit.Milliseconds : (DurationUnit)bytes[unit];
        }

        return units.Values.All(Enum.IsDefined) ? units : [];
    }

    /// <summary>
    /// Where a table's member is, or -1 if it has its default. The table's vtable lists the distances.
    /// </summary>
    private static int MemberOf(byte[] bytes, int table, int member)
    {
        // A vtable starts with its own size and that of the table.
        int vtable = table - IntegerAt(bytes, table);
        int entry = sizeof(short) * (2 + member);
        int distance = entry < ShortAt(bytes, vtable) ? ShortAt(bytes, vtable + entry) : 0;
        return distance == 0 ? -1 : table + distance;
    }

    private static int Follow(byte[] bytes, int link) => link + IntegerAt(bytes, link);

    private static int IntegerAt(byte[] bytes, int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));

    private static int ShortAt(byte[] bytes, int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));
}
