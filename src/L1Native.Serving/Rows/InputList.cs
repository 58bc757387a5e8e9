namespace L1Native.IO;

/// <summary>The columns that a model needs, and the way from a row's named values to their cells.</summary>
internal sealed class InputList
{
    /// <summary>No cell is infinite, so this marks one that the row has yet to give.</summary>
    private const double Absent = double.PositiveInfinity;

    private readonly List<InputColumn> columns = [];
    private readonly Dictionary<string, int> places = [];
    private InputColumn? namesake;

    public int Count => columns.Count;

    public IEnumerable<string> Names => columns.Select(column => column.Name);

    public InputColumn this[int place] => columns[place];

    /// <summary>Returns its place.</summary>
    public int Add(InputColumn column)
    {
        if (!places.TryAdd(column.Name, columns.Count))
            namesake = column;
        columns.Add(column);
        return columns.Count - 1;
    }

    /// <summary>Fills in a cell for each column. Values under other names are ignored.</summary>
    public void Read(ReadOnlySpan<(string Name, RawValue Value)> row, Span<double> cells)
    {
        if (namesake is not null)
            throw namesake.Fault("values cannot be given by name, since the model uses two columns of that name.");

        cells.Fill(Absent);
        foreach ((string name, RawValue value) in row)
        {
            ArgumentNullException.ThrowIfNull(name, nameof(row));
            if (!places.TryGetValue(name, out int place))
                continue;
            if (cells[place] != Absent)
                throw columns[place].Fault("the row has two values.");
            cells[place] = columns[place].CellOf(value);
        }

        if (cells.Contains(Absent))
            throw Lacking(cells.ToArray());
    }

    private ArgumentException Lacking(double[] cells)
    {
        string names = Wording.List([.. Names.Where((_, place) => cells[place] == Absent)]);
        return new(SafeText.ForTerminal($"The row lacks {names}, which the model needs. Names must match exactly."));
    }
}
