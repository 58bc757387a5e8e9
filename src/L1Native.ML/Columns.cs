namespace L1Native.ML;

/// <summary>Finds columns by name, and checks their types.</summary>
internal static class Columns
{
    public static (DataViewSchema.Column Column, int Size) Features(DataViewSchema schema, string name)
    {
        DataViewSchema.Column column = Find(schema, name);
        return
            column.Type is VectorDataViewType { IsKnownSize: true } vector
            && vector.ItemType == NumberDataViewType.Single
            ? (column, vector.Size)
            : throw WrongType(column, "a vector of Single with a known size, as Concatenate makes");
    }

    public static DataViewSchema.Column Number(DataViewSchema schema, string name)
    {
        DataViewSchema.Column column = Find(schema, name);
        return column.Type == NumberDataViewType.Single || column.Type == NumberDataViewType.Double
            ? column
            : throw WrongType(
                column,
                column.Type is BooleanDataViewType
                    ? "Single or Double (a Boolean label needs Loss.Logistic)"
                    : "Single or Double"
            );
    }

    public static DataViewSchema.Column Boolean(DataViewSchema schema, string name)
    {
        DataViewSchema.Column column = Find(schema, name);
        return column.Type is BooleanDataViewType ? column : throw WrongType(column, "Boolean for the logistic loss");
    }

    private static DataViewSchema.Column Find(DataViewSchema schema, string name) =>
        schema.GetColumnOrNull(name)
        ?? throw new ArgumentException(
            $"The data has no column '{name}'. It has: {string.Join(", ", schema.Where(column => !column.IsHidden).Select(column => column.Name))}."
        );

    private static ArgumentException WrongType(DataViewSchema.Column column, string expected) =>
        new($"The column '{column.Name}' is {column.Type}, but must be {expected}.");
}
