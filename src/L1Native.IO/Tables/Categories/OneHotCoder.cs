namespace L1Native.IO;

/// <summary>Builds the matrix of a table with categories, each of which is a feature of zeros and ones.</summary>
internal sealed class OneHotCoder
{
    private readonly TableData data;
    private readonly DataSchema schema;
    private readonly RowFilter filter;

    /// <summary>For each of the schema's columns, its coding, or null if it holds numbers or is not read.</summary>
    private readonly Coding?[] codings;

    // The table's numbers can be read only once, a row at a time.
    private readonly NumberSource readNumbers;
    private readonly double[] rowNumbers;
    private int nextRow;

    // The nonzeros of the row last coded. Each column gives at most one.
    private readonly int[] nonzeroFeatures;
    private readonly double[] nonzeroValues;

    public OneHotCoder(TableData data, DataSchema schema, RowFilter filter)
    {
        this.data = data;
        this.schema = schema;
        this.filter = filter;
        readNumbers = data.Numbers.Drain();
        rowNumbers = new double[data.NumberCount];

        int columns = schema.Columns.Count;
        nonzeroFeatures = new int[columns];
        nonzeroValues = new double[columns];
        codings = new Coding?[columns];
        for (int k = 0; k < columns; k++)
        {
            if (schema.Columns[k].IsCategorical && data.Plan.Features[k] != TablePlan.None)
                codings[k] = CodingOf(data.ValuesOf(data.Plan.Features[k]), schema.Columns[k].Categories);
        }
    }

    /// <summary>For each of a column's codes, its place among the categories, or else -1 and a note.</summary>
    public static int[] MatchCategories(
        ReadContext context,
        ValueColumn column,
        IReadOnlyList<string> categories,
        RowFilter filter
    )
    {
        int[] places = column.PlacesAmong(categories);
        if (!places.Contains(-1))
            return places;

        // Beside a feature for true, false needs none.
        bool IsUnknown(int code) => places[code] < 0 && !(column.Texts[code] == "false" && categories.Contains("true"));
        int[] counts = column.Counts(filter);
        int[] unknown = [.. Enumerable.Range(0, counts.Length).Where(code => counts[code] > 0 && IsUnknown(code))];
        if (unknown.Length == 0)
            return places;

        string[] texts = Array.ConvertAll(unknown, code => column.Texts[code]);
        string firstPlace = column.Place(Array.IndexOf(column.Values, unknown[0]));
        ColumnNotes.NoteUnseen(context, column.Name!, texts, unknown.Sum(code => counts[code]), firstPlace);
        return places;
    }

    public MatrixOperator Build(Imputer? imputer) =>
        TableData.IsMostlyZeros(schema.Columns) ? BuildSparse(imputer) : BuildDense(imputer);

    private DenseOperator BuildDense(Imputer? imputer)
    {
        int features = schema.PlainFeatureCount;
        ReadOptions options = data.Context.Options;
        return DenseBuilder.Build(data.Rows, features, StorageOrder.RowMajor, WriteNextRow, filter, imputer, options);
    }

    private void WriteNextRow(Span<double> entries)
    {
        entries.Clear();
        int count = CodeNextRow();
        for (int k = 0; k < count; k++)
            entries[nonzeroFeatures[k]] = nonzeroValues[k];
    }

    private SparseOperator BuildSparse(Imputer? imputer)
    {
        var staged = new StagedEntries();
        while (nextRow < data.Rows)
        {
            int count = CodeNextRow();
            staged.RowLengths.Add(count);
            staged.Columns.Add(nonzeroFeatures.AsSpan(0, count));
            staged.Values.Add(nonzeroValues.AsSpan(0, count));
        }

        return SparseBuilder.Build(data.Context, staged, schema.PlainFeatureCount, filter, imputer);
    }

    /// <summary>Finds the next row's nonzeros, and returns their number. A row that is dropped has none.</summary>
    private int CodeNextRow()
    {
        int row = nextRow;
        nextRow++;
        readNumbers(rowNumbers);
        if (!filter.Keeps(row))
            return 0;

        int count = 0;

        int firstFeature = 0;
        for (int k = 0; k < codings.Length; k++)
        {
            // The column's entry is a one at its category's place, or else its number.
            int place = 0;
            double value = 1;
            if (codings[k] is { } coding)
            {
                place = coding.Places[(int)coding.Codes[row]];
            }
            else
            {
                int column = data.Plan.Features[k];
                value = column == TablePlan.None ? 0 : rowNumbers[data.Uses[column].Slot];
            }

            if (place >= 0 && value != 0)
            {
                nonzeroFeatures[count] = firstFeature + place;
                nonzeroValues[count] = value;
                count++;
            }

            firstFeature += schema.Columns[k].FeatureCount;
        }

        return count;
    }

    private Coding CodingOf(ValueColumn column, IReadOnlyList<string> categories) =>
        new(column.Values, MatchCategories(data.Context, column, categories, filter));

    /// <summary>Leads from a row to its category in one column.</summary>
    /// <param name="Codes">The code of each row's text.</param>
    /// <param name="Places">For each code, its place among the schema's categories, or -1 if it is not there.</param>
    private sealed record Coding(double[] Codes, int[] Places);
}
