using System.Numerics;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace L1Native.IO;

/// <summary>Turns a Parquet column of any flat type into doubles: its numbers, or the codes of its texts. A null becomes NaN.</summary>
internal sealed class ParquetColumn(RawColumnData raw, DataField field, int rows, Func<string, int>? codeOf)
{
    /// <summary>Truth values are text, as they are in a CSV file of the same table.</summary>
    public static CellKind KindOf(DataField? field) =>
        field is not null && Type.GetTypeCode(field.ClrType) is >= TypeCode.SByte and <= TypeCode.Decimal
            ? CellKind.Number
            : CellKind.Text;

    public static async Task<double[]> ReadAsync(
        ParquetRowGroupReader group,
        DataField field,
        Func<string, int>? codeOf
    )
    {
        if (group.GetMetadata(field)?.MetaData is not { } chunk || chunk.NumValues != group.RowCount)
            throw new InvalidDataException("it does not have a value for each row.");

        // Parquet.Net 6.1 reads runs of true as false, without an error.
        if (field.ClrType == typeof(bool) && !chunk.Encodings.Contains(Parquet.Meta.Encoding.PLAIN))
        {
            throw new InvalidDataException(
                "its booleans are run-length encoded. Save them as integers, or with data_page_version='1.0'."
            );
        }

        using RawColumnData raw = await group.ReadRawColumnDataBaseAsync(field);
        return new ParquetColumn(raw, field, (int)group.RowCount, codeOf).Convert();
    }

    private double[] Convert() =>
        raw switch
        {
            RawColumnData<double> column => Numbers(column),
            RawColumnData<float> column => Numbers(column),
            RawColumnData<decimal> column => Spread(column, value =>
                Number(double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))
            ),
            RawColumnData<long> column => Numbers(column),
            RawColumnData<int> column => Numbers(column),
            RawColumnData<short> column => Numbers(column),
            RawColumnData<sbyte> column => Numbers(column),
            RawColumnData<ulong> column => Numbers(column),
            RawColumnData<uint> column => Numbers(column),
            RawColumnData<ushort> column => Numbers(column),
            RawColumnData<byte> column => Numbers(column),
            RawColumnData<bool> column => Spread(column, value => codeOf!(value ? "true" : "false")),
            RawColumnData<ReadOnlyMemory<char>> column => Spread(column, value =>
                CellText.Trim(value.Span).IsEmpty ? double.NaN : codeOf!(value.ToString())
            ),
            RawColumnData<DateTime> column => Spread(column, value =>
                codeOf!(
                    value.ToString(
                        value.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF",
                        CultureInfo.InvariantCulture
                    )
                )
            ),
            _ => throw new InvalidDataException("it holds neither numbers nor text."),
        };

    private double Number(double value) =>
        codeOf is null || double.IsNaN(value) ? value : codeOf(Wording.Number(value));

    private double[] Numbers<T>(RawColumnData<T> column)
        where T : struct, INumberBase<T> =>
        Spread(column, value =>
            codeOf is null || T.IsNaN(value)
                ? double.CreateTruncating(value)
                : codeOf(value.ToString(null, CultureInfo.InvariantCulture))
        );

    /// <summary>Parquet stores only the values that are present, and a level for each row that says whether it has one.</summary>
    private double[] Spread<T>(RawColumnData<T> column, Func<T, double> convert)
        where T : struct
    {
        ReadOnlySpan<T> values = column.Values;
        ReadOnlySpan<int> levels = field.MaxDefinitionLevel > 0 ? column.DefinitionLevels : default;
        double[] result = LargeArrays.Allocate<double>(rows);
        for (int row = 0, next = 0; row < rows; row++)
            result[row] =
                levels.IsEmpty || levels[row] == field.MaxDefinitionLevel ? convert(values[next++]) : double.NaN;
        return result;
    }
}
