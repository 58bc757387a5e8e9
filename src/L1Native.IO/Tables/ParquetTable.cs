using Parquet;
using Parquet.Schema;

namespace L1Native.IO;

/// <summary>Reads a flat Parquet table, one row group at a time. Only this class and <see cref="ParquetColumn"/> load Parquet.Net.</summary>
internal sealed class ParquetTable(TableData data, DataField?[] fields)
{
    private const int TileEntries = 1 << 16;

    private readonly ReadContext context = data.Context;

    public static ParsedData Read(ReadContext context, InputFile input)
    {
        Stream stream = input.Seekable();
        try
        {
            // Parquet.Net is asynchronous, and waiting for it on a caller's UI thread could deadlock.
            return Task.Run(() => ReadAsync(context, stream)).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is not DataFileException)
        {
            throw new DataFileException(
                context.Name,
                "it is damaged or truncated, or is not Parquet that can be read: " + error.Message,
                innerException: error
            );
        }
    }

    private static async Task<ParsedData> ReadAsync(ReadContext context, Stream stream)
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(stream, leaveStreamOpen: true);
        IReadOnlyList<Field> all = reader.Schema.Fields;
        if (reader.Metadata!.RowGroups.TrueForAll(group => group.NumRows == 0))
            return new EmptyData(context);
        DataField?[] fields = [.. all.Select(field => field is DataField { IsArray: false } plain ? plain : null)];
        var columns = new TableColumns(
            context,
            [.. all.Select(field => field.Name)],
            Array.ConvertAll(fields, ParquetColumn.KindOf)
        );
        var data = new TableData(context, TablePlan.For(context, columns), lines: null);
        double rows = reader.Metadata.RowGroups.Sum(group => (double)Math.Abs(group.NumRows));
        if (rows > Limits.Dimension)
            throw context.Fault(Invariant($"there are more than {Limits.Dimension} rows."));
        try
        {
            Limits.RequireMemory(
                rows * ((context.Options.SinglePrecision ? 4.0 : 8.0) * data.NumberCount + 8.0 * data.Apart.Count)
            );
        }
        catch (InvalidDataException error)
        {
            throw context.Fault(error.Message);
        }

        var table = new ParquetTable(data, fields);
        for (int k = 0; k < reader.RowGroupCount; k++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(k);
            if (group.RowCount > 0)
                await table.AddAsync(group);
        }

        return data;
    }

    private async Task AddAsync(ParquetRowGroupReader group)
    {
        int rows = (int)group.RowCount;
        double[][] features = new double[data.NumberCount][];
        for (int j = 0; j < fields.Length; j++)
        {
            (Role role, int slot) = data.Uses[j];
            if (role is Role.Skip or Role.Empty)
                continue;
            double[] values = await ReadColumnAsync(group, j);
            Check(values, j);
            if (role == Role.Feature)
                features[slot] = values;
            else
                data.Apart[slot].Add(values);
        }

        Interleave(features, rows);
        for (int row = 0; row < rows; row++)
            data.AddRow();
    }

    private async Task<double[]> ReadColumnAsync(ParquetRowGroupReader group, int column)
    {
        (Role role, int slot) = data.Uses[column];
        (string name, bool isNumber) = (data.Plan.Columns.Names[column], role is Role.Feature or Role.Number);
        string advice =
            column == data.Plan.Target ? " Choose another --target, or use --loss logistic for two labels."
            : context.IsTraining ? $" To leave it out, use {Wording.Option("--ignore", name)}."
            : "";
        DataField field = fields[column] ?? throw context.Fault("it holds lists or records." + advice, column: name);
        if (isNumber && ParquetColumn.KindOf(field) != CellKind.Number)
            throw context.Fault("it does not hold numbers." + advice, column: name);
        Func<string, string> normalise = role == Role.Label ? NumberFormat.Plain.Label : CellText.Category;
        try
        {
            return await ParquetColumn.ReadAsync(
                group,
                field,
                isNumber ? null : text => data.Apart[slot].CodeOf(normalise(text))
            );
        }
        catch (InvalidDataException error)
        {
            throw context.Fault(error.Message + advice, column: name);
        }
    }

    private void Check(double[] values, int column)
    {
        for (int row = 0; row < values.Length; row++)
        {
            if (double.IsNaN(values[row]) && context.DropsMissing)
                data.IncompleteRows.Add(data.Rows + row);
            if (context.Accepts(values[row]) || (data.Uses[column].Role == Role.Number && double.IsFinite(values[row])))
                continue;
            throw context.Fault(
                Invariant($"in row {data.Rows + row + 1}, {context.WhyUnusable(values[row])}"),
                column: data.Plan.Columns.Names[column]
            );
        }
    }

    private void Interleave(double[][] columns, int rows)
    {
        int width = columns.Length,
            tileRows = Math.Clamp(TileEntries / Math.Max(1, width), 1, rows);
        double[] tile = new double[tileRows * width];
        for (int first = 0; first < rows; first += tileRows)
        {
            int count = Math.Min(tileRows, rows - first);
            for (int j = 0; j < width; j++)
            {
                for (int i = 0; i < count; i++)
                    tile[i * width + j] = columns[j][first + i];
            }

            data.Numbers.Add(tile.AsSpan(0, count * width));
        }
    }
}
