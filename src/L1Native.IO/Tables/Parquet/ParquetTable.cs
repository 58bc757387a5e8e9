namespace L1Native.IO;

/// <summary>Reads a flat Parquet table of one part or many, a row group at a time.</summary>
internal sealed class ParquetTable(TableData data, ParquetSchema schema)
{
    private readonly ReadContext context = data.Context;
    private readonly TypedColumns typed = new(data);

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
                typed.AddGroup(rows, ReadColumn);
        }

        return data.Rows;
    }

    private double[] ReadField(ParquetPart part, int group, ParquetField field, int column)
    {
        Func<string, int>? codeOf = typed.TextCoder(column);
        int rows = (int)part.RowsIn(group);
        if (field.Meaning == ParquetMeaning.Nested)
            return typed.Unreadable("it holds lists or records, which are unsupported.", rows, column);
        if (field.Meaning == ParquetMeaning.Unknown)
            return typed.Unreadable("it holds geometry or another type that is unsupported.", rows, column);
        if (codeOf is null && !field.HoldsNumbers && field.Meaning != ParquetMeaning.Truth)
            return typed.Unreadable("it does not hold numbers.", rows, column);
        if (field.IsInUtc && data.Dates.ContainsKey(column) && data.Rows == 0)
            context.Note($"{Wording.Quote(field.Name)} has a time zone, so its hours and days are those of UTC.");

        bool holdsLabels = codeOf is not null && !data.Plan.Categorical.Contains(column);
        return part.Read(
            group,
            field with
            {
                HoldsLabels = holdsLabels,
                WantedUnit = data.Plan.UnitOf(column),
            },
            codeOf
        );
    }

    /// <summary>The column of a value that a folder's name gives.</summary>
    private double[] Repeat(string text, int rows, int column)
    {
        double value = double.NaN;
        if (text.Length > 0 && typed.TextCoder(column) is { } codeOf)
            value = codeOf(text);
        else if (text.Length > 0 && !NumberFormat.Plain.TryParse(text, out value))
            return typed.Unreadable($"{Wording.Quote(text)} is not a number.", rows, column);
        return [.. Enumerable.Repeat(value, rows)];
    }
}
