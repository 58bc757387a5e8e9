using ParquetSharp;
using ParquetSharp.Schema;

namespace L1Native.IO;

/// <summary>What the stored values of a Parquet column stand for.</summary>
internal enum ParquetMeaning
{
    Number,
    Unsigned,
    Decimal,
    Half,
    Truth,
    Text,
    Uuid,
    Time,

    /// <summary>SQL's INTERVAL: months, days and milliseconds.</summary>
    Interval,

    /// <summary>A column without any value, and so without a type.</summary>
    Null,

    /// <summary>Lists or records.</summary>
    Nested,

    /// <summary>Geometry, or any type that is newer than the decoder.</summary>
    Unknown,
}

/// <summary>A column at the top of a Parquet schema.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Leaf">Its place among the columns that hold values.</param>
/// <param name="Meaning">What its values stand for.</param>
internal sealed record ParquetField(string Name, int Leaf, ParquetMeaning Meaning)
{
    public bool IsOptional { get; private init; }

    /// <summary>The bytes in each value, where that is fixed.</summary>
    public int Length { get; private init; }

    /// <summary>The digits after the point of a decimal.</summary>
    public int Scale { get; private init; }

    public double TicksPerUnit { get; private init; }

    /// <summary>Whether the values are instants, which are stored in UTC whatever their zone was.</summary>
    public bool IsInUtc { get; private init; }

    /// <summary>What the values count, if they are durations.</summary>
    public DurationUnit? Unit { get; private init; }

    /// <summary>What durations are to be converted to, if anything.</summary>
    public DurationUnit? WantedUnit { get; init; }

    /// <summary>Whether it is read as classes or folds, whose whole numbers keep all their digits.</summary>
    public bool HoldsLabels { get; init; }

    public bool HoldsNumbers =>
        Meaning
            is ParquetMeaning.Number
                or ParquetMeaning.Unsigned
                or ParquetMeaning.Decimal
                or ParquetMeaning.Half
                or ParquetMeaning.Interval
                or ParquetMeaning.Null;

    public static List<ParquetField> AllIn(SchemaDescriptor schema, Dictionary<int, DurationUnit> units)
    {
        var fields = new List<ParquetField>();
        using GroupNode root = schema.GroupNode;
        for (int place = 0; place < root.FieldCount; place++)
        {
            using Node node = root.Field(place);
            bool isFlat = node is PrimitiveNode && node.Repetition != Repetition.Repeated;
            fields.Add(
                isFlat
                    ? Flat(
                        schema,
                        schema.ColumnIndex(node),
                        units.TryGetValue(place, out DurationUnit unit) ? unit : null
                    )
                    : new ParquetField(node.Name, Leaf: -1, ParquetMeaning.Nested)
            );
        }

        return fields;
    }

    private static ParquetField Flat(SchemaDescriptor schema, int leaf, DurationUnit? unit)
    {
        ColumnDescriptor column = schema.Column(leaf);
        using LogicalType? type = TypeOf(column);
        ParquetMeaning meaning = MeaningOf(type, column.PhysicalType);
        return new ParquetField(column.Name, leaf, meaning)
        {
            Unit = meaning switch
            {
                ParquetMeaning.Interval => DurationUnit.Milliseconds,
                ParquetMeaning.Number => unit,
                _ => null,
            },
            IsOptional = column.MaxDefinitionLevel > 0,
            IsInUtc = type is TimestampLogicalType { IsAdjustedToUtc: true },
            Length = column.TypeLength,
            Scale = (type as DecimalLogicalType)?.Scale ?? 0,
            TicksPerUnit = TicksIn((type as TimestampLogicalType)?.TimeUnit ?? (type as TimeLogicalType)?.TimeUnit),
        };
    }

    /// <summary>Null for a type that ParquetSharp has no class for.</summary>
    private static LogicalType? TypeOf(ColumnDescriptor column)
    {
        try
        {
            return column.LogicalType;
        }
        catch (ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    private static ParquetMeaning MeaningOf(LogicalType? type, PhysicalType stored) =>
        (type, stored) switch
        {
            (null, _) => ParquetMeaning.Unknown,
            (IntervalLogicalType, _) => ParquetMeaning.Interval,
            (NullLogicalType, _) => ParquetMeaning.Null,
            (DecimalLogicalType, _) => ParquetMeaning.Decimal,
            (Float16LogicalType, _) => ParquetMeaning.Half,
            (UuidLogicalType, _) => ParquetMeaning.Uuid,
            (IntLogicalType { IsSigned: false }, _) => ParquetMeaning.Unsigned,
            (DateLogicalType or TimeLogicalType or TimestampLogicalType, _) or (_, PhysicalType.Int96) =>
                ParquetMeaning.Time,
            (_, PhysicalType.Boolean) => ParquetMeaning.Truth,
            (_, PhysicalType.ByteArray or PhysicalType.FixedLenByteArray) => ParquetMeaning.Text,
            _ => ParquetMeaning.Number,
        };

    /// <summary>A date has no unit, and counts days.</summary>
    private static double TicksIn(TimeUnit? unit) =>
        unit switch
        {
            TimeUnit.Millis => TimeSpan.TicksPerMillisecond,
            TimeUnit.Micros => TimeSpan.TicksPerMicrosecond,
            TimeUnit.Nanos => 1.0 / TimeSpan.NanosecondsPerTick,
            _ => TimeSpan.TicksPerDay,
        };
}
