namespace L1Native.IO;

/// <summary>
/// One column of the table that a data view stands for: a column of single values, or one slot of a vector.
/// </summary>
internal sealed record ViewField(string Name, DataViewSchema.Column Column, int? Slot)
{
    public DataViewType ItemType => Slot is null ? Column.Type : ((VectorDataViewType)Column.Type).ItemType;

    public CellKind Kind =>
        ItemType switch
        {
            NumberDataViewType => CellKind.Number,
            KeyDataViewType or BooleanDataViewType => CellKind.Category,
            _ => CellKind.Text,
        };

    public static IEnumerable<ViewField> AllOf(DataViewSchema.Column column)
    {
        if (column.Type is not VectorDataViewType { IsKnownSize: true } vector)
            return [new ViewField(column.Name, column, Slot: null)];

        string[] names = TextsOf(column, "SlotNames");
        string NameOf(int slot) => slot < names.Length && names[slot].Length > 0 ? names[slot] : $"{slot}";
        return Enumerable
            .Range(0, vector.Size)
            .Select(slot => new ViewField($"{column.Name}.{NameOf(slot)}", column, slot));
    }

    /// <summary>What each key stands for, as far as the column says.</summary>
    public string[] KeyTexts() => TextsOf(Column, "KeyValues");

    private static string[] TextsOf(DataViewSchema.Column column, string annotation)
    {
        if (column.Annotations.Schema.GetColumnOrNull(annotation)?.Type is not VectorDataViewType list)
            return [];
        if (list.ItemType is TextDataViewType)
            return TextsOf<ReadOnlyMemory<char>>(column, annotation);

        return Type.GetTypeCode(list.ItemType.RawType) switch
        {
            TypeCode.Single => TextsOf<float>(column, annotation),
            TypeCode.Double => TextsOf<double>(column, annotation),
            TypeCode.Int32 => TextsOf<int>(column, annotation),
            TypeCode.Int64 => TextsOf<long>(column, annotation),
            TypeCode.Boolean => TextsOf<bool>(column, annotation),
            _ => [],
        };
    }

    private static string[] TextsOf<T>(DataViewSchema.Column column, string annotation)
    {
        VBuffer<T> values = default;
        column.Annotations.GetValue(annotation, ref values);
        return [.. values.DenseValues().Select(value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "")];
    }
}
