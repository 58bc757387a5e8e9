using System.Numerics;
using System.Runtime.InteropServices;
using ParquetSharp;

namespace L1Native.IO;

/// <summary>
/// Turns a flat Parquet column into doubles: its numbers, or the codes of its texts. A null becomes NaN.
/// </summary>
/// <param name="field">The column.</param>
/// <param name="codeOf">Gives each text its code. It is null for a column of numbers that are read as such.</param>
internal sealed class ParquetColumn(ParquetField field, Func<string, int>? codeOf)
{
    /// <summary>Values are decoded in batches that stay in the cache.</summary>
    private const int BatchLength = 1 << 12;

    /// <summary>The Julian day of 1 January 1970, from which the old 96-bit timestamps count.</summary>
    private const int JulianDayOfEpoch = 2_440_588;

    /// <summary>The most bytes of any decimal that Arrow writes.</summary>
    private const int LongestDecimal = 32;

    /// <summary>One value for each of the row group's rows.</summary>
    public double[] Read(RowGroupReader group, int rows)
    {
        using ColumnReader reader = group.Column(field.Leaf);
        return reader switch
        {
            ColumnReader<double> column => Spread(column, rows, FromNumber),
            ColumnReader<float> column => Spread(column, rows, FromNumber),
            ColumnReader<long> column => Spread(column, rows, value => FromInteger(value, (ulong)value)),
            ColumnReader<int> column => Spread(column, rows, value => FromInteger(value, (uint)value)),
            ColumnReader<bool> column => Spread(column, rows, FromTruth),
            ColumnReader<Int96> column => Spread(column, rows, FromOldTimestamp),
            ColumnReader<ByteArray> column => Spread(column, rows, value => FromBytes(value.Pointer, value.Length)),
            ColumnReader<FixedLenByteArray> column => Spread(column, rows, value =>
                FromBytes(value.Pointer, field.Length)
            ),
            _ => throw new InvalidDataException("a column has an unknown type."),
        };
    }

    /// <summary>Parquet stores only the values that are present, and a level for each row that says if it is.</summary>
    private double[] Spread<T>(ColumnReader<T> column, int rows, Func<T, double> convert)
        where T : unmanaged
    {
        double[] result = LargeArrays.Allocate<double>(rows);
        var values = new T[Math.Min(rows, BatchLength)];
        short[] levels = new short[values.Length];
        for (int done = 0; done < rows; )
        {
            int count = (int)
                column.ReadBatch(Math.Min(values.Length, rows - done), levels, [], values, out long present);
            if (count == 0)
                throw new InvalidDataException("a column does not have a value for each row.");

            int next = 0;
            for (int row = 0; row < count; row++)
            {
                bool isPresent = next < present && (!field.IsOptional || levels[row] > 0);
                result[done + row] = isPresent ? convert(values[next]) : double.NaN;
                next += isPresent ? 1 : 0;
            }

            done += count;
        }

        return result;
    }

    private double FromNumber<T>(T value)
        where T : struct, INumberBase<T>
    {
        if (codeOf is null || T.IsNaN(value))
            return double.CreateTruncating(value);
        return codeOf(value.ToString(null, CultureInfo.InvariantCulture));
    }

    private double FromInteger(long value, ulong unsigned) =>
        field.Meaning switch
        {
            ParquetMeaning.Unsigned => FromNumber(unsigned),
            ParquetMeaning.Decimal => FromDecimal(value),
            ParquetMeaning.Time => FromTime(value * field.TicksPerUnit),
            _ => FromCount(value),
        };

    private double FromCount<T>(T count)
        where T : struct, INumberBase<T> =>
        (field.Unit, field.WantedUnit) is (DurationUnit from, DurationUnit to) && from != to
            ? FromNumber(DurationUnits.Convert(double.CreateTruncating(count), from, to))
            : FromNumber(count);

    /// <summary>A month counts as 30 days, as it does in DuckDB and PostgreSQL.</summary>
    private double FromInterval(ReadOnlySpan<uint> parts)
    {
        const double DaysPerMonth = 30;
        (uint months, uint days, uint milliseconds) = (parts[0], parts[1], parts[2]);
        return FromCount((DaysPerMonth * months + days) * TimeSpan.MillisecondsPerDay + milliseconds);
    }

    private unsafe double FromBytes(nint pointer, int length)
    {
        var bytes = new ReadOnlySpan<byte>((void*)pointer, length);
        return field.Meaning switch
        {
            ParquetMeaning.Half => FromNumber((double)MemoryMarshal.Read<Half>(bytes)),
            ParquetMeaning.Decimal when length <= LongestDecimal => FromDecimal(
                new BigInteger(bytes, isBigEndian: true)
            ),
            ParquetMeaning.Decimal => throw new NotSupportedException("decimals of more than 256 bits"),
            ParquetMeaning.Interval => FromInterval(MemoryMarshal.Cast<byte, uint>(bytes)),
            ParquetMeaning.Uuid => FromText(Convert.ToHexString(bytes)),
            _ => FromText(System.Text.Encoding.UTF8.GetString(bytes)),
        };
    }

    /// <summary>Goes by way of the digits, to give the same double as a CSV file of the same table.</summary>
    private double FromDecimal(BigInteger unscaled) =>
        field is { HoldsLabels: true, Scale: 0 }
            ? FromNumber(unscaled)
            : FromNumber(double.Parse(Invariant($"{unscaled}e{-field.Scale}"), CultureInfo.InvariantCulture));

    private double FromTruth(bool value) => codeOf is null ? (value ? 1 : 0) : codeOf(value ? "true" : "false");

    private double FromText(string value) => CellText.Trim(value).IsEmpty ? double.NaN : codeOf!(value);

    /// <summary>The first eight bytes count the nanoseconds of a day, and the last four the days.</summary>
    private double FromOldTimestamp(Int96 value)
    {
        long nanoseconds = MemoryMarshal.Read<long>(MemoryMarshal.AsBytes([value]));
        double days = (double)value.C - JulianDayOfEpoch;
        return FromTime(days * TimeSpan.TicksPerDay + nanoseconds / TimeSpan.NanosecondsPerTick);
    }

    private double FromTime(double ticksSinceEpoch)
    {
        // A double holds today's date to better than a microsecond, but not to the tick.
        double ticks = Math.Clamp(
            ticksSinceEpoch,
            -DateTime.UnixEpoch.Ticks,
            (DateTime.MaxValue.Date - DateTime.UnixEpoch).Ticks
        );
        long microseconds = (long)Math.Round(ticks / TimeSpan.TicksPerMicrosecond);
        return codeOf!(CellText.OfDate(DateTime.UnixEpoch.AddTicks(microseconds * TimeSpan.TicksPerMicrosecond)));
    }
}
