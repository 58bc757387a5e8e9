using System.Numerics;

namespace L1Native.IO;

/// <summary>
/// Makes functions that read one field of a cursor's current row as a double. A missing value is NaN.
/// </summary>
internal sealed class CellSource(DataViewRow row)
{
    /// <summary>The reader of each vector column, which all of its slots share.</summary>
    private readonly Dictionary<int, object> vectors = [];

    /// <summary>
    /// Gives the field's number or, where there is a coder, the code of its text. Null if the field has no such form.
    /// </summary>
    public Func<double>? ReaderOf(ViewField field, Func<string, int>? codeOf)
    {
        if (field.ItemType is TextDataViewType)
            return codeOf is null
                ? null
                : OfTexts(Getter<ReadOnlyMemory<char>>(field), text => text.ToString(), codeOf);
        if (field.ItemType is DateTimeDataViewType)
            return codeOf is null ? null : OfTexts(Getter<DateTime>(field), CellText.OfDate, codeOf);
        if (field.ItemType is DateTimeOffsetDataViewType)
            return codeOf is null
                ? null
                : OfTexts(Getter<DateTimeOffset>(field), time => CellText.OfDate(time.DateTime), codeOf);
        if (field.ItemType is BooleanDataViewType)
            return OfTruths(Getter<bool>(field), codeOf);

        return Type.GetTypeCode(field.ItemType.RawType) switch
        {
            TypeCode.Double => OfNumbers<double>(field, codeOf),
            TypeCode.Single => OfNumbers<float>(field, codeOf),
            TypeCode.Int64 => OfNumbers<long>(field, codeOf),
            TypeCode.Int32 => OfNumbers<int>(field, codeOf),
            TypeCode.Int16 => OfNumbers<short>(field, codeOf),
            TypeCode.SByte => OfNumbers<sbyte>(field, codeOf),
            TypeCode.UInt64 => OfNumbers<ulong>(field, codeOf),
            TypeCode.UInt32 => OfNumbers<uint>(field, codeOf),
            TypeCode.UInt16 => OfNumbers<ushort>(field, codeOf),
            TypeCode.Byte => OfNumbers<byte>(field, codeOf),
            _ => null,
        };
    }

    private static Func<double> OfTexts<T>(Func<T> read, Func<T, string> spell, Func<string, int> codeOf) =>
        () => spell(read()) is string text && !CellText.Trim(text).IsEmpty ? codeOf(text) : double.NaN;

    private static Func<double> OfTruths(Func<bool> read, Func<string, int>? codeOf) =>
        codeOf is null ? () => read() ? 1 : 0 : OfTexts(read, truth => truth ? "true" : "false", codeOf);

    private Func<double>? OfNumbers<T>(ViewField field, Func<string, int>? codeOf)
        where T : INumberBase<T>
    {
        Func<T> read = Getter<T>(field);
        if (field.ItemType is not KeyDataViewType)
        {
            return codeOf is null
                ? () => double.CreateTruncating(read())
                : OfTexts(
                    read,
                    number => T.IsNaN(number) ? "" : number.ToString(null, CultureInfo.InvariantCulture),
                    codeOf
                );
        }

        // Keys count from 1, and 0 is a missing one.
        string[] texts = field.KeyTexts();
        string Spell(long key) => key == 0 ? "" : texts.ElementAtOrDefault((int)key - 1) ?? $"{key - 1}";
        return codeOf is null ? null : OfTexts(read, key => Spell(long.CreateTruncating(key)), codeOf);
    }

    private Func<T> Getter<T>(ViewField field)
    {
        if (field.Slot is int slot)
        {
            if (!vectors.TryGetValue(field.Column.Index, out object? shared))
                vectors[field.Column.Index] = shared = new Slots<T>(row, field.Column);
            var slots = (Slots<T>)shared;
            return () => slots[slot];
        }

        ValueGetter<T> get = row.GetGetter<T>(field.Column);
        T cell = default!;
        return () =>
        {
            get(ref cell);
            return cell;
        };
    }

    /// <summary>A vector column, which is read once for each row.</summary>
    private sealed class Slots<T>(DataViewRow row, DataViewSchema.Column column)
    {
        private readonly ValueGetter<VBuffer<T>> read = row.GetGetter<VBuffer<T>>(column);
        private VBuffer<T> vector;
        private long position = -1;

        public T this[int slot]
        {
            get
            {
                if (position != row.Position)
                    read(ref vector);
                position = row.Position;
                return vector.GetItemOrDefault(slot);
            }
        }
    }
}
