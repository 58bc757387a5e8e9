namespace L1Native.ML;

/// <summary>Finds columns by name, and checks their types.</summary>
internal static class Columns
{
    public static DataViewSchema.Column Features(DataViewSchema schema, string name)
    {
        DataViewSchema.Column column = Find(schema, name);
        if (!IsFeatureVector(column.Type))
            throw WrongType(column, "a vector of Single or Double with a known size, as Concatenate makes");
        return column;
    }

    /// <summary>The number of slots in a column that <see cref="Features"/> has found.</summary>
    public static int SizeOf(DataViewSchema.Column features) => ((VectorDataViewType)features.Type).Size;

    public static DataViewSchema.Column Label(DataViewSchema schema, string name, Loss loss)
    {
        if (loss.Link == LinkFunction.Logit)
            return Boolean(schema, name, "the logistic loss");
        return loss.Link == LinkFunction.Softmax ? Key(schema, name) : Number(schema, name);
    }

    public static bool HoldsDoubles(DataViewSchema.Column features) =>
        ((VectorDataViewType)features.Type).ItemType == NumberDataViewType.Double;

    public static DataViewSchema.Column Number(DataViewSchema schema, string name)
    {
        DataViewSchema.Column column = Find(schema, name);
        if (column.Type is BooleanDataViewType)
            throw WrongType(column, "Single or Double (a Boolean label needs Loss.Logistic)");
        if (column.Type != NumberDataViewType.Single && column.Type != NumberDataViewType.Double)
            throw WrongType(column, "Single or Double");
        return column;
    }

    public static DataViewSchema.Column Boolean(DataViewSchema schema, string name, string purpose)
    {
        DataViewSchema.Column column = Find(schema, name);
        if (column.Type is not BooleanDataViewType)
            throw WrongType(column, $"Boolean for {purpose}");
        return column;
    }

    private static DataViewSchema.Column Key(DataViewSchema schema, string name)
    {
        DataViewSchema.Column column = Find(schema, name);
        if (column.Type is not KeyDataViewType || column.Type.RawType != typeof(uint))
            throw WrongType(column, "a key for the multinomial loss, as MapValueToKey makes");
        return column;
    }

    private static bool IsFeatureVector(DataViewType type) =>
        type is VectorDataViewType { IsKnownSize: true } vector
        && (vector.ItemType == NumberDataViewType.Single || vector.ItemType == NumberDataViewType.Double);

    private static DataViewSchema.Column Find(DataViewSchema schema, string name) =>
        schema.GetColumnOrNull(name) ?? throw Missing(schema, name);

    private static ArgumentException Missing(DataViewSchema schema, string name)
    {
        IEnumerable<string> names = schema.Where(column => !column.IsHidden).Select(column => column.Name);
        return new ArgumentException($"The data has no column '{name}'. It has: {string.Join(", ", names)}.");
    }

    private static ArgumentException WrongType(DataViewSchema.Column column, string expected) =>
        new($"The column '{column.Name}' is {column.Type}, but must be {expected}.");
}
