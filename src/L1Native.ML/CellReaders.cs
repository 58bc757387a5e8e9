using System.Numerics;

namespace L1Native.ML;

/// <summary>Makes functions that read a column in a cursor's current row, and refuse what is not finite.</summary>
internal static class CellReaders
{
    /// <summary>Each call returns a vector of its own.</summary>
    public static Func<VBuffer<T>> ForVector<T>(DataViewRow row, DataViewSchema.Column column)
        where T : struct, IFloatingPoint<T>
    {
        ValueGetter<VBuffer<T>> read = row.GetGetter<VBuffer<T>>(column);
        VBuffer<T> buffer = default;
        return () =>
        {
            read(ref buffer);
            foreach (T value in buffer.GetValues())
                RequireFinite(double.CreateTruncating(value), row, column);

            VBuffer<T> copy = default;
            buffer.CopyTo(ref copy);
            return copy;
        };
    }

    /// <summary>Reads a Single, a Double, a Boolean as 0 or 1, or a key as its place from 0.</summary>
    public static Func<double> ForNumber(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is KeyDataViewType)
            return Converting<uint>(row, column, key => key == 0 ? double.NaN : key - 1);
        if (column.Type is BooleanDataViewType)
            return Converting<bool>(row, column, value => value ? 1 : 0);
        if (column.Type == NumberDataViewType.Single)
            return Converting<float>(row, column, value => value);
        return Converting<double>(row, column, value => value);
    }

    private static Func<double> Converting<T>(DataViewRow row, DataViewSchema.Column column, Func<T, double> convert)
        where T : struct
    {
        ValueGetter<T> read = row.GetGetter<T>(column);
        return () =>
        {
            T cell = default;
            read(ref cell);
            double value = convert(cell);
            RequireFinite(value, row, column);
            return value;
        };
    }

    private static void RequireFinite(double value, DataViewRow row, DataViewSchema.Column column)
    {
        if (double.IsFinite(value))
            return;
        throw new ArgumentException(
            $"Row {row.Position + 1} (counting from 1) has a missing or infinite value in '{column.Name}'. "
                + "Use ReplaceMissingValues or FilterRowsByMissingValues first."
        );
    }
}
