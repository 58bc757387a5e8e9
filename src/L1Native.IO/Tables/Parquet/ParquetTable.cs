namespace L1Native.IO;

/// <summary>Reads a flat Parquet table of one part or many, a row group at a time.</summary>
internal sealed class ParquetTable(TableData data, ParquetSchema schema)
{
    /// <summary>Columns are turned into rows in tiles of this size, so that the scattered writes stay close.</summary>
    private const int TileEntries = 1 << 16;

    private readonly ReadContext context = data.Context;

    public static ParsedData Read(ReadContext context, InputFile input) =>
        Read(context, [new ParquetSource(context.Name, input.Seekable(), Partitions: [])]);

    public static ParsedData Read(ReadContext context, List<ParquetSource> sources)
    {
        var schema = ParquetSchema.Of(context, sources);
        if (schema.Rows == 0)
            return new EmptyData(context);

        var data = new TableData(context, TablePlan.For(context, schema.ToColumns(context)), lines: null);
        var table = new ParquetTable(data, schema);
        table.RequireRoom(schema.Rows);
        foreach (ParquetSource source in sources)
            source.Use(part => table.AddPart(source, part));

        data.Settle();
        return data;
    }

    /// <summary>Refuses a table that is too large, before any of it is read.</summary>
    private void RequireRoom(double rows)
    {
        if (rows > Limits.Dimension)
            throw context.Fault(Invariant($"there are more than {Limits.Dimension} rows."));

        double bytesPerFeature = context.Options.SinglePrecision ? sizeof(float) : sizeof(double);
        double bytesPerRow = bytesPerFeature * data.NumberCount + (double)sizeof(double) * data.Apart.Count;
        try
        {
            Limits.RequireMemory(rows * bytesPerRow);
        }
        catch (InvalidDataException error)
        {
            throw context.Fault(error.Message);
        }
    }

    /// <summary>Returns the number of rows so far.</summary>
    private int AddPart(ParquetSource source, ParquetPart part)
    {
        KeyValuePair<string, string>[] partitions = ParquetSchema.PartitionsOf(source, part);
        int[] places = schema.PlacesIn(source, part);
        for (int group = 0; group < part.Groups; group++)
        {
            int rows = (int)part.RowsIn(group);
            double[] ReadColumn(int column) =>
                places[column] < partitions.Length
                    ? Repeat(partitions[places[column]].Value, rows, column)
                    : ReadField(part, group, part.Fields[places[column] - partitions.Length], column);

            if (rows > 0)
                AddGroup(rows, ReadColumn);
        }

        return data.Rows;
    }

    private void AddGroup(int rows, Func<int, double[]> readColumn)
    {
        double[]?[] features = new double[data.NumberCount][];
        for (int column = 0; column < data.Uses.Length; column++)
        {
            ColumnUse use = data.Uses[column];
            if (!use.IsRead)
                continue;

            context.ThrowIfCancelled();
            double[] values = readColumn(column);
            CheckValues(values, column);
            if (use.IsKeptApart)
                data.ValuesOf(column).Add(values);
            else
                features[use.Slot] = values;
        }

        AddAsRows(features, rows);
        for (int row = 0; row < rows; row++)
            data.AddRow();
    }

    private double[] ReadField(ParquetPart part, int group, ParquetField field, int column)
    {
        Func<string, int>? codeOf = TextCoder(column);
        int rows = (int)part.RowsIn(group);
        if (field.Meaning == ParquetMeaning.Nested)
            return Unreadable("it holds lists or records, which are unsupported.", rows, column);
        if (codeOf is null && !field.HoldsNumbers && field.Meaning != ParquetMeaning.Truth)
            return Unreadable("it does not hold numbers.", rows, column);
        return part.Read(group, field, codeOf);
    }

    /// <summary>The column of a value that a folder's name gives.</summary>
    private double[] Repeat(string text, int rows, int column)
    {
        double value = double.NaN;
        if (text.Length > 0 && TextCoder(column) is { } codeOf)
            value = codeOf(text);
        else if (text.Length > 0 && !NumberFormat.Plain.TryParse(text, out value))
            return Unreadable($"{Wording.Quote(text)} is not a number.", rows, column);
        return [.. Enumerable.Repeat(value, rows)];
    }

    /// <summary>What gives a column's texts their codes, or null if the column is read as numbers.</summary>
    private Func<string, int>? TextCoder(int column) =>
        data.Uses[column].Role switch
        {
            Role.Label => text => data.ValuesOf(column).CodeOfLabel(NumberFormat.Plain.Label(text)),
            Role.Category => text => data.ValuesOf(column).CodeOf(CellText.Category(text)),
            _ => null,
        };

    /// <summary>Lists the column for the review, which will refuse the file. Until then it holds gaps.</summary>
    private double[] Unreadable(string cause, int rows, int column)
    {
        string advice = "";
        if (column == data.Plan.Target)
            advice = "Choose another --target, or use --loss logistic or multinomial for labels.";
        else if (data.NameToIgnore(column) is { } name)
            advice = $"To leave it out, use {Wording.Option("--ignore", name)}.";

        data.Strays.TryAdd(column, new StrayCell(data.Rows, cause, advice));
        return [.. Enumerable.Repeat(double.NaN, rows)];
    }

    /// <summary>Lists the gaps, and the first value that cannot be used.</summary>
    private void CheckValues(double[] values, int column)
    {
        for (int row = 0; row < values.Length; row++)
        {
            if (double.IsNaN(values[row]))
                data.Gaps.Add(data.Rows + row, column);
            else if (!data.Accepts(values[row], column) && !data.Strays.ContainsKey(column))
                data.Strays[column] = new StrayCell(data.Rows + row, context.WhyUnusable(values[row]), Advice: "");
        }
    }

    /// <summary>Adds the features, which Parquet stores column by column, to the table row by row.</summary>
    private void AddAsRows(double[]?[] columns, int rows)
    {
        int width = columns.Length;
        int tileRows = Math.Clamp(TileEntries / Math.Max(1, width), 1, rows);
        double[] tile = new double[tileRows * width];
        for (int firstRow = 0; firstRow < rows; firstRow += tileRows)
        {
            context.ThrowIfCancelled();
            int count = Math.Min(tileRows, rows - firstRow);
            for (int column = 0; column < width; column++)
            {
                // A column that is not read stays zero.
                if (columns[column] is not { } values)
                    continue;
                for (int row = 0; row < count; row++)
                    tile[row * width + column] = values[firstRow + row];
            }

            data.Rounding?.Watch(tile.AsSpan(0, count * width));
            data.Numbers.Add(tile.AsSpan(0, count * width));
        }
    }
}
