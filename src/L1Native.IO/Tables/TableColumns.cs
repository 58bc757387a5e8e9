namespace L1Native.IO;

/// <summary>A table's columns before any has a use: their names and kinds, and which of them hold data at all.</summary>
internal sealed class TableColumns
{
    private readonly ReadContext context;
    private readonly NameIndex index;

    public TableColumns(ReadContext context, string[]? header, CellKind[] kinds)
    {
        (this.context, Kinds, HasHeader, Names) = (context, kinds, header is not null, new string[kinds.Length]);
        var taken = new Dictionary<string, int>();
        for (int j = 0; j < kinds.Length; j++)
        {
            string name = header is null ? "" : CellText.Name(header[j]);
            bool unnamed = name.Length == 0 || name.StartsWith("Unnamed: ", StringComparison.Ordinal);
            if (unnamed && kinds[j] == CellKind.Empty)
            {
                Names[j] = "";
            }
            else if (
                HasHeader
                && (
                    name.StartsWith("__index_level_", StringComparison.Ordinal)
                    || (Data.Count == 0 && j < kinds.Length - 1 && (unnamed || name == "#"))
                )
            )
            {
                Names[j] = Unique("row names", taken, isQuiet: true);
                if (context.IsTraining)
                    context.Note(Invariant($"Column {j + 1} has no name, and was taken for row names."));
            }
            else
            {
                Data.Add(j);
                Names[j] = Unique(unnamed ? Invariant($"x{Data.Count}") : name, taken, isQuiet: unnamed);
            }
        }

        index = new NameIndex(Names);
    }

    public bool HasHeader { get; }

    /// <summary>Distinct names. A column with neither a name nor values has an empty one.</summary>
    public string[] Names { get; }

    public CellKind[] Kinds { get; }

    /// <summary>The columns that are neither empty nor row names.</summary>
    public List<int> Data { get; } = [];

    public int Find(string name) => index.Find(CellText.Name(name));

    /// <summary>The column that an option names or numbers, or -1 if the option is not given.</summary>
    public int Choose(string? name, string option)
    {
        if (name is null)
            return -1;
        if (Find(name) is >= 0 and int found)
            return found;
        if (
            LineReader.TryParseCount(name.Trim(), out long number)
            && number >= 1
            && number <= Names.Length
            && Names[number - 1].Length > 0
        )
            return (int)number - 1;
        throw context.Fault(
            $"{option} {Wording.Quote(name)} matches no single column. The columns are {Wording.List(Data.ConvertAll(j => Names[j]))}."
        );
    }

    private string Unique(string name, Dictionary<string, int> taken, bool isQuiet)
    {
        string unique = name;
        while (!taken.TryAdd(unique, 0))
            unique = Invariant($"{name}.{++taken[name]}");
        if (taken[name] == 1 && !isQuiet)
            context.Note(
                $"Several columns are named {Wording.Quote(name)}. The second is now {Wording.Quote(unique)}."
            );
        return unique;
    }
}
