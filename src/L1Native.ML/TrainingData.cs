namespace L1Native.ML;

/// <summary>
/// The rows of a data view, in memory. Without a column of weights, <paramref name="Weights"/> is empty.
/// </summary>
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
        DataViewSchema.Column features = Columns.Features(input.Schema, featureName);
        DataViewSchema.Column label = Columns.Label(input.Schema, labelName, loss);
        DataViewSchema.Column? weight = weightName is null ? null : Columns.Number(input.Schema, weightName);

        List<DataViewSchema.Column> needed = [features, label];
        if (weight is not null)
            needed.Add(weight.Value);
        using DataViewRowCursor cursor = input.GetRowCursor(needed);
        Func<VBuffer<float>> readFeatures = CellReaders.ForVector(cursor, features);
        Func<double> readLabel = CellReaders.ForNumber(cursor, label);
        Func<double>? readWeight = weight is null ? null : CellReaders.ForNumber(cursor, weight.Value);

        List<VBuffer<float>> rows = [];
        List<double> labels = [];
        List<double> weights = [];
        while (cursor.MoveNext())
        {
            rows.Add(readFeatures());
            labels.Add(readLabel());
            if (readWeight is not null)
                weights.Add(readWeight());
        }

        MatrixOperator matrix = ColumnLayout.From(rows, Columns.SizeOf(features));
        return new TrainingData(matrix, [.. labels], [.. weights]);
    }
}
