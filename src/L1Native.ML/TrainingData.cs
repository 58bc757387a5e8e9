using System.Numerics;

namespace L1Native.ML;

/// <summary>The rows of a data view, in memory. A list whose column was not named is empty.</summary>
internal sealed record TrainingData(
    MatrixOperator Features,
    string[]? Names,
    double[] Labels,
    double[] Weights,
    double[] Offsets,
    double[] Events
)
{
    public static TrainingData Read(IDataView input, LassoEstimator estimator, Loss loss, ReadingLimit limit)
    {
        DataViewSchema schema = input.Schema;
        DataViewSchema.Column features = Columns.Features(schema, estimator.FeatureColumn);
        DataViewSchema.Column?[] others =
        [
            Columns.Label(schema, estimator.LabelColumn, loss),
            estimator.WeightColumn is string weight ? Columns.Number(schema, weight) : null,
            estimator.OffsetColumn is string offset ? Columns.Number(schema, offset) : null,
            estimator.EventColumn is string events ? Columns.Boolean(schema, events, "events") : null,
        ];

        List<double>[] lists = Array.ConvertAll(others, _ => new List<double>());
        MatrixOperator matrix = Columns.HoldsDoubles(features)
            ? ReadRows<double>(input, features, others, lists, limit)
            : ReadRows<float>(input, features, others, lists, limit);
        return new TrainingData(matrix, NamesOf(features), [.. lists[0]], [.. lists[1]], [.. lists[2]], [.. lists[3]]);
    }

    public FitOptions Bind(FitOptions options) =>
        options with
        {
            FeatureNames = options.FeatureNames ?? Names,
            Weights = Weights,
            Offsets = Offsets,
            Events = Events,
        };

    /// <summary>Returns the features, and adds each other column's values to its list.</summary>
    private static MatrixOperator ReadRows<T>(
        IDataView input,
        DataViewSchema.Column features,
        DataViewSchema.Column?[] others,
        List<double>[] lists,
        ReadingLimit limit
    )
        where T : struct, IFloatingPoint<T>
    {
        using DataViewRowCursor cursor = input.GetRowCursor([features, .. others.OfType<DataViewSchema.Column>()]);
        Func<VBuffer<T>> readFeatures = CellReaders.ForVector<T>(cursor, features);
        Func<double>?[] readers = Array.ConvertAll(others, column =>
            column is null ? null : CellReaders.ForNumber(cursor, column.Value)
        );

        List<VBuffer<T>> rows = [];
        while (!limit.IsOver() && cursor.MoveNext())
        {
            rows.Add(readFeatures());
            for (int k = 0; k < readers.Length; k++)
            {
                if (readers[k] is Func<double> read)
                    lists[k].Add(read());
            }
        }

        return ColumnLayout<T>.From(rows, Columns.SizeOf(features), limit);
    }

    private static string[]? NamesOf(DataViewSchema.Column features)
    {
        if (!features.HasSlotNames())
            return null;

        VBuffer<ReadOnlyMemory<char>> names = default;
        features.GetSlotNames(ref names);
        return
        [
            .. names.DenseValues().Select((name, slot) => name.IsEmpty ? $"{features.Name}.{slot}" : name.ToString()),
        ];
    }
}
