namespace L1Native.IO;

/// <summary>Builds the matrix of a table with categories: each category of the schema is a feature of zeros and ones.</summary>
internal sealed class OneHotCoder
{
    private readonly TableData data;
    private readonly DataSchema schema;
    private readonly RowFilter filter;
    private readonly NumberSource nextNumbers;
    private readonly double[] numbers,
        values;
    private readonly int[] features;
    private readonly (double[] Codes, int[] Places)?[] codings;

    public OneHotCoder(TableData data, DataSchema schema, RowFilter filter)
    {
        (this.data, this.schema, this.filter, nextNumbers) = (data, schema, filter, data.Numbers.Drain());
        int count = schema.Columns.Count;
        (numbers, values, features, codings) = (
            new double[data.NumberCount],
            new double[count],
            new int[count],
            new (double[], int[])?[count]
        );
        for (int k = 0; k < count; k++)
        {
            if (!schema.Columns[k].IsCategorical)
                continue;
            ValueColumn column = data.Apart[data.Uses[data.Plan.Features[k]].Slot];
            int[] places = column.PlacesAmong(schema.Columns[k].Categories);
            codings[k] = (column.Values, places);
            if (places.Contains(-1))
                NoteUnknown(column, places);
        }
    }

    public MatrixOperator Build()
    {
        int row = 0;
        if (!TableData.IsMostlyZeros(schema.Columns))
        {
            return DenseBuilder.Build(
                data.Rows,
                schema.FeatureCount,
                StorageOrder.RowMajor,
                entries =>
                {
                    entries.Clear();
                    for (int k = Code(row++) - 1; k >= 0; k--)
                        entries[features[k]] = values[k];
                },
                filter,
                data.Context.Options
            );
        }

        var staged = new StagedEntries();
        for (; row < data.Rows; row++)
        {
            int count = Code(row);
            staged.RowLengths.Add(count);
            staged.Columns.Add(features.AsSpan(0, count));
            staged.Values.Add(values.AsSpan(0, count));
        }

        return SparseBuilder.Build(data.Context, staged, schema.FeatureCount, filter);
    }

    /// <summary>Puts the next row's nonzeros in <see cref="features"/> and <see cref="values"/>, and returns their number.</summary>
    private int Code(int row)
    {
        nextNumbers(numbers);
        int count = 0;
        for (
            int k = 0, number = 0, first = 0;
            k < codings.Length && filter.Keeps(row);
            first += Math.Max(1, schema.Columns[k++].Categories.Count)
        )
        {
            (int place, double value) = codings[k] is var (codes, places)
                ? (places[(int)codes[row]], 1)
                : (0, numbers[number++]);
            if (place >= 0 && value != 0)
                (features[count], values[count++]) = (first + place, value);
        }

        return count;
    }

    private void NoteUnknown(ValueColumn column, int[] places)
    {
        int[] counts = column.Counts(filter),
            unknown = [.. Enumerable.Range(0, places.Length).Where(code => places[code] < 0 && counts[code] > 0)];
        if (unknown.Length == 0)
            return;
        data.Context.Note(
            $"In {Wording.Quote(column.Name)}, the model has never seen {Wording.List([.. unknown.Select(code => column.Texts[code])])} "
                + $"({Wording.Count(unknown.Sum(code => counts[code]), "row")}, from {column.Place(Array.IndexOf(column.Values, unknown[0]))}). There the column adds nothing to the prediction."
        );
    }
}
