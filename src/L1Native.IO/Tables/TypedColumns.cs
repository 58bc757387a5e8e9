namespace L1Native.IO;

/// <summary>Fills a table from a source whose columns have types, such as Parquet or a data frame.</summary>
internal sealed class TypedColumns(TableData data)
{
    /// <summary>Columns are turned into rows in tiles of this size, so that the scattered writes stay close.</summary>
    private const int TileEntries = 1 << 16;

    private readonly ReadContext context = data.Context;

    /// <summary>Adds some rows. It asks for each column that is read, as numbers or as the codes of texts.</summary>
    public void AddGroup(int rows, Func<int, double[]> readColumn)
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

    /// <summary>What gives a column's texts their codes, or null if the column is read as numbers.</summary>
    public Func<string, int>? TextCoder(int column) =>
        data.Uses[column].Role switch
        {
            Role.Label => text => data.ValuesOf(column).CodeOfLabel(text, NumberFormat.Plain),
            Role.Category => text => data.ValuesOf(column).CodeOfCategory(text, spelling: text),
            Role.Date => data.Dates[column].CodeOf,
            _ => null,
        };

    /// <summary>Lists the column for the review, which will refuse the file. Until then it holds gaps.</summary>
    public double[] Unreadable(string cause, int rows, int column)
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

    /// <summary>Adds the features, which come column by column, to the table row by row.</summary>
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
