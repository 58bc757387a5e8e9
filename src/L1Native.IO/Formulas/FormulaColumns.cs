namespace L1Native.IO;

/// <summary>
/// The kept rows of the columns that a formula reads, each as numbers in which NaN is a gap. A date is its seconds
/// since 1970, and a text is the place of its category.
/// </summary>
internal sealed class FormulaColumns
{
    /// <summary>Rows become columns a tile of about this size at a time, which stays in the cache.</summary>
    private const int TileEntries = 1 << 15;

    private readonly TableData? data;
    private readonly DataSchema schema;
    private readonly int[]? keptRows;
    private readonly double[]?[] columns;

    /// <param name="data">Null if no row is kept.</param>
    /// <param name="schema">Its columns are the ones to give.</param>
    /// <param name="filter">The rows to give.</param>
    public FormulaColumns(TableData? data, DataSchema schema, RowFilter filter)
    {
        this.data = data;
        this.schema = schema;
        Rows = filter.Kept;
        keptRows = filter.KeptRows();
        double[]?[] numbers = data is null ? [] : DrainNumbers(data, filter);
        columns = [.. schema.Columns.Select((column, place) => data is null ? [] : Read(data, place, numbers, filter))];
    }

    public int Rows { get; }

    /// <summary>A column that a prediction does not read holds zeros.</summary>
    public double[] this[int column] => columns[column] ?? Zeros;

    public double[] Zeros => field ??= new double[Rows];

    public DataFileException Fault(int row, int column, string cause) =>
        data!.Fault(keptRows?[row] ?? row, data.Plan.Features[column], cause);

    public string Place(int row) => Wording.Place(data!.Lines, keptRows?[row] ?? row);

    /// <summary>
    /// Has the means learnt and the gaps noted, and returns the rows of each marker. The gaps stay, since only the
    /// features that are numbers fill them.
    /// </summary>
    public int[][] Mark(Imputer imputer)
    {
        Dictionary<int, double[]> numbers = schema
            .PlacedColumns()
            .Select((placed, column) => (placed, column))
            .Where(entry => !entry.placed.Column.IsCategorical)
            .ToDictionary(entry => entry.placed.FirstFeature, entry => this[entry.column]);
        return imputer.Complete(Rows, feature => new StoredColumn<double>(
            numbers.GetValueOrDefault(feature, []).ToArray()
        ));
    }

    private static double[]?[] DrainNumbers(TableData data, RowFilter filter)
    {
        int width = data.NumberCount;
        double[]?[] numbers = new double[width][];
        int[] slots = [.. data.Uses.Where(use => use.Role == Role.Feature).Select(use => use.Slot)];
        Limits.RequireMemory((double)sizeof(double) * slots.Length * filter.Kept);
        foreach (int slot in slots)
            numbers[slot] = new double[filter.Kept];

        NumberSource readNumbers = data.Numbers.Drain();
        int tileRows = Math.Max(1, TileEntries / Math.Max(1, width));
        double[] tile = new double[tileRows * width];
        for (int first = 0, stored = 0; first < data.Rows && slots.Length > 0; first += tileRows)
        {
            data.Context.ThrowIfCancelled();
            int count = Math.Min(tileRows, data.Rows - first);
            readNumbers(tile.AsSpan(0, count * width));
            int[] kept = [.. Enumerable.Range(0, count).Where(row => filter.Keeps(first + row))];
            foreach (int slot in slots)
            {
                Span<double> column = numbers[slot].AsSpan(stored, kept.Length);
                for (int k = 0; k < kept.Length; k++)
                    column[k] = tile[kept[k] * width + slot];
            }

            stored += kept.Length;
        }

        return numbers;
    }

    private double[]? Read(TableData table, int place, double[]?[] numbers, RowFilter filter)
    {
        int column = table.Plan.Features[place];
        SourceColumn source = schema.Columns[place];
        if (column == TablePlan.None)
            return null;
        if (source.DateOrders is { } orders)
            return table.Dates[column].Finish(filter, table.Context.IsTraining ? orders : table.Dates[column].Orders);
        if (!source.IsCategorical)
            return numbers[table.Uses[column].Slot];

        ValueColumn texts = table.ValuesOf(column);
        int[] places = OneHotCoder.MatchCategories(table.Context, texts, source.Categories, filter);
        return texts.Decode(filter, Array.ConvertAll(places, level => (double)level));
    }
}
