namespace L1Native.IO;

/// <summary>A table's columns before any has a use: their names and kinds, and which hold data at all.</summary>
internal sealed class TableColumns
{
    // Pandas gives these names to a column without one, and to its index in Parquet.
    private const string PandasUnnamed = "Unnamed: ";
    private const string PandasIndex = "__index_level_";

    private readonly ReadContext context;
    private readonly NameIndex index;

    /// <summary>Each name that is taken, with the last number that was appended to tell it from a repeat.</summary>
    private readonly Dictionary<string, int> lastSuffix = [];

    /// <param name="context">The read.</param>
    /// <param name="header">The names, or null if there are none.</param>
    /// <param name="kinds">What each column holds.</param>
    /// <param name="indexNames">The columns that the file declares to be its index.</param>
    public TableColumns(
        ReadContext context,
        string[]? header,
        CellKind[] kinds,
        IReadOnlyList<string>? indexNames = null
    )
    {
        this.context = context;
        HasHeader = header is not null;
        Kinds = kinds;

        Names = new string[kinds.Length];
        for (int column = 0; column < kinds.Length; column++)
        {
            string given = header is null ? "" : CellText.Name(header[column]);
            if (IsUnnamed(given) && kinds[column] == CellKind.Empty)
                Names[column] = "";
            else if (IsNamedIndex(given, indexNames))
                AddNamedIndex(column, given);
            else if (HoldsRowNames(column, given))
                AddRowNames(column);
            else
                AddData(column, given);
        }

        index = new NameIndex(Names);
    }

    public bool HasHeader { get; }

    /// <summary>Distinct names. A column with neither a name nor values has an empty one.</summary>
    public string[] Names { get; }

    public CellKind[] Kinds { get; }

    /// <summary>The columns that a spreadsheet does not show.</summary>
    public IReadOnlySet<int>? Hidden { get; init; }

    /// <summary>For each column of durations, what it counts. Null if the format has no such type.</summary>
    public DurationUnit?[]? Units { get; init; }

    /// <summary>The columns that are neither empty nor row names.</summary>
    public List<int> Data { get; } = [];

    /// <summary>The column of a name, or -1.</summary>
    public int Find(string name) => index.Find(CellText.Name(name));

    /// <summary>The column of a name, or else of a number from 1, or -1.</summary>
    public int FindByNameOrNumber(string nameOrNumber)
    {
        int named = Find(nameOrNumber);
        if (named >= 0)
            return named;

        bool isNumber = LineReader.TryParseCount(nameOrNumber.Trim(), out long number);
        bool exists = isNumber && number >= 1 && number <= Names.Length && Names[number - 1].Length > 0;
        return exists ? (int)number - 1 : -1;
    }

    /// <summary>The column that an option gives, which must be there.</summary>
    public int Choose(string nameOrNumber, string option)
    {
        if (FindByNameOrNumber(nameOrNumber) is >= 0 and int column)
            return column;

        throw context.Fault(
            $"{option} {Wording.Quote(nameOrNumber)} matches no single column. The columns are {ListNames()}."
        );
    }

    /// <summary>How an option can name a column: by its name, or by its number if that is easier to type.</summary>
    public string Reference(int column) =>
        Wording.IsPasteable(Names[column]) ? Names[column] : Invariant($"{column + 1}");

    /// <summary>A column's place in <see cref="Data"/>, or -1.</summary>
    public int PositionInData(int column) => Math.Max(-1, Data.BinarySearch(column));

    /// <summary>The names of the columns of data, for a message.</summary>
    public string ListNames() => Wording.List(Data.ConvertAll(column => Names[column]));

    private static bool IsUnnamed(string name) =>
        name.Length == 0 || name.StartsWith(PandasUnnamed, StringComparison.Ordinal);

    /// <summary>An index that an option or the model names is wanted after all, and is data like any other.</summary>
    private bool IsNamedIndex(string name, IReadOnlyList<string>? indexNames)
    {
        if (indexNames?.Contains(name) != true || name.StartsWith(PandasIndex, StringComparison.Ordinal))
            return false;
        return new NameIndex([.. context.KnownNames()]).Find(name) < 0;
    }

    private void AddNamedIndex(int column, string name)
    {
        Names[column] = TakeDistinct(name);
        if (context.IsTraining)
            context.Note($"{Wording.Quote(name)} is the table's index, and was left out.");
    }

    /// <summary>Row names are pandas' index, or a column before all data that the header does not name.</summary>
    private bool HoldsRowNames(int column, string name)
    {
        if (!HasHeader)
            return false;
        if (name.StartsWith(PandasIndex, StringComparison.Ordinal))
            return true;

        bool precedesData = Data.Count == 0 && column < Kinds.Length - 1;
        return precedesData && (IsUnnamed(name) || name == "#");
    }

    private void AddRowNames(int column)
    {
        Names[column] = TakeDistinct("row names");
        if (context.IsTraining)
            context.Note(Invariant($"Column {column + 1} has no name, and was taken for row names."));
    }

    private void AddData(int column, string name)
    {
        Data.Add(column);
        if (IsUnnamed(name))
        {
            Names[column] = TakeDistinct(Invariant($"x{Data.Count}"));
            return;
        }

        Names[column] = TakeDistinct(name);
        if (lastSuffix[name] == 1)
        {
            context.Note(
                $"Several columns are named {Wording.Quote(name)}. The second is now {Wording.Quote(Names[column])}."
            );
        }
    }

    /// <summary>Takes the name, or else the first of name.1, name.2 and so on that is free.</summary>
    private string TakeDistinct(string name)
    {
        string distinct = name;
        while (lastSuffix.ContainsKey(distinct))
        {
            lastSuffix[name]++;
            distinct = Invariant($"{name}.{lastSuffix[name]}");
        }

        lastSuffix[distinct] = 0;
        return distinct;
    }
}
