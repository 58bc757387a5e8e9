namespace L1Native.ML;

/// <summary>The rows of a data view, in memory. Without a column of weights, <paramref name="Weights"/> is empty.</summary>
internal sealed record TrainingData(MatrixOperator Features, double[] Labels, double[] Weights)
{
    public static TrainingData Read(
        IDataView input,
        string featureName,
        string labelName,
        string? weightName,
        Loss loss
    )
    {
        (DataViewSchema.Column features, int size) = Columns.Features(input.Schema, featureName);
        DataViewSchema.Column label =
            loss == Loss.Logistic ? Columns.Boolean(input.Schema, labelName) : Columns.Number(input.Schema, labelName);
        DataViewSchema.Column[] weight = weightName is null ? [] : [Columns.Number(input.Schema, weightName)];
        using DataViewRowCursor cursor = input.GetRowCursor([features, label, .. weight]);
        ValueGetter<VBuffer<float>> readFeatures = cursor.GetGetter<VBuffer<float>>(features);
        Func<double> readLabel = Reader(cursor, label);
        Func<double>? readWeight = weightName is null ? null : Reader(cursor, weight[0]);
        (List<VBuffer<float>> rows, List<double> labels, List<double> weights) = ([], [], []);
        VBuffer<float> buffer = default;
        while (cursor.MoveNext())
        {
            readFeatures(ref buffer);
            foreach (float value in buffer.GetValues())
                Finite(value, cursor, features);
            VBuffer<float> row = default;
            buffer.CopyTo(ref row);
            rows.Add(row);
            labels.Add(Finite(readLabel(), cursor, label));
            if (readWeight is not null)
                weights.Add(Finite(readWeight(), cursor, weight[0]));
        }

        return new(ColumnLayout.From(rows, size), [.. labels], [.. weights]);
    }

    private static Func<double> Reader(DataViewRow row, DataViewSchema.Column column) =>
        column.Type is BooleanDataViewType ? Reader<bool>(row, column, value => value ? 1 : 0)
        : column.Type == NumberDataViewType.Single ? Reader<float>(row, column, value => value)
        : Reader<double>(row, column, value => value);

    private static Func<double> Reader<T>(DataViewRow row, DataViewSchema.Column column, Func<T, double> convert)
        where T : struct
    {
        ValueGetter<T> read = row.GetGetter<T>(column);
        return () =>
        {
            T value = default;
            read(ref value);
            return convert(value);
        };
    }

    private static double Finite(double value, DataViewRow row, DataViewSchema.Column column) =>
        double.IsFinite(value)
            ? value
            : throw new ArgumentException(
                $"Row {row.Position + 1} (counting from 1) has a missing or infinite value in '{column.Name}'. "
                    + "Use ReplaceMissingValues or FilterRowsByMissingValues first."
            );
}
