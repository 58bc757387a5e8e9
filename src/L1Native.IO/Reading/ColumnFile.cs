namespace L1Native.IO;

/// <summary>A file of one column or one row, in any format: a target, say, or a list of numbers.</summary>
internal sealed class ColumnFile
{
    private ColumnFile(ParsedData data)
    {
        data.Review(new RowFilter(data.Rows));
        Context = data.Context;
        Column = ColumnOf(data);
        EmptyRows = data.Target is null ? [] : data.EmptyRows;
        HasHeader = data is TableData { Target: not null } table ? table.Plan.Columns.HasHeader : null;
    }

    public ReadContext Context { get; }

    public ValueColumn Column { get; }

    public int Count => Column.Values.Length;

    public List<int> EmptyRows { get; }

    /// <summary>Null unless the file is a table of one column.</summary>
    public bool? HasHeader { get; }

    public static ColumnFile Read(ReadContext context, string path) =>
        Formats.Open(context, path, stream: null, data => new ColumnFile(data));

    private static ValueColumn ColumnOf(ParsedData data)
    {
        // A table of one column has kept it apart already.
        if (data.Target is not null)
            return data.Target;

        double[] values = EntriesOf(BuildRowOrColumn(data), data.Rows);
        return data.Context.Options.TargetIsLabels
            ? ValueColumn.OfLabels(data.Context, values)
            : ValueColumn.OfNumbers(data.Context, values);
    }

    private static MatrixOperator BuildRowOrColumn(ParsedData data)
    {
        var allRows = new RowFilter(data.Rows);
        DataSchema schema = data.Describe(allRows);
        if (data.Rows > 1 && schema.FeatureCount != 1)
        {
            string shape = Invariant($"{data.Rows} rows of {schema.FeatureCount} values");
            throw data.Context.Fault($"it has {shape}: expected one value a line, or one column.");
        }

        return data.Build(schema, allRows, imputer: null);
    }

    /// <summary>The product of a single row or column with the number 1 spells out its entries.</summary>
    private static double[] EntriesOf(MatrixOperator matrix, int rows)
    {
        if (rows == 0)
            return [];

        if (rows == 1)
        {
            double[] row = new double[matrix.Columns];
            matrix.ApplyAdjoint([1], row);
            return row;
        }

        double[] column = new double[rows];
        matrix.Apply([1], column);
        return column;
    }
}
