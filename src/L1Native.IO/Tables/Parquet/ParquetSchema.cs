namespace L1Native.IO;

/// <summary>
/// The columns that the parts of a Parquet table share: first those of their folders, and then their own.
/// </summary>
internal sealed class ParquetSchema
{
    private readonly string firstPart;
    private readonly string[] names;
    private readonly CellKind[] kinds;
    private readonly DurationUnit?[] units;
    private readonly string[] index;

    private ParquetSchema(ParquetSource source, ParquetPart part)
    {
        firstPart = source.Name;
        names = NamesIn(source, part);
        kinds = new CellKind[names.Length];
        units = new DurationUnit?[names.Length];
        index = part.Pandas.Index;
    }

    /// <summary>A double, so that the counts of a damaged file cannot overflow it.</summary>
    public double Rows { get; private set; }

    public static ParquetSchema Of(ReadContext context, List<ParquetSource> sources)
    {
        ParquetSchema? schema = null;
        foreach (ParquetSource source in sources)
        {
            context.ThrowIfCancelled();
            schema = source.Use(part => (schema ?? new ParquetSchema(source, part)).Include(source, part));
        }

        return schema!;
    }

    /// <summary>The folders' columns, less any that the file holds too.</summary>
    public static KeyValuePair<string, string>[] PartitionsOf(ParquetSource source, ParquetPart part) =>
        Array.FindAll(source.Partitions, partition => !part.Fields.Exists(field => field.Name == partition.Key));

    /// <summary>A column that has a type in no part counts as numbers, all of them missing.</summary>
    public TableColumns ToColumns(ReadContext context) =>
        new(context, names, Array.ConvertAll(kinds, kind => kind == CellKind.Empty ? CellKind.Number : kind), index)
        {
            Units = units,
        };

    /// <summary>For each of the table's columns, its place in a part, which may have them in another order.</summary>
    public int[] PlacesIn(ParquetSource source, ParquetPart part)
    {
        string[] own = NamesIn(source, part);
        if (own.SequenceEqual(names))
            return [.. Enumerable.Range(0, names.Length)];

        var index = new NameIndex(own, looseMatches: false);
        int[] places = Array.ConvertAll(names, name => index.Find(name));
        if (own.Length == names.Length && !places.Contains(-1))
            return places;

        string differing = Wording.List([.. own.Except(names), .. names.Except(own)]);
        throw new DataFileException(source.Name, $"its columns differ from those of {firstPart}, in {differing}.");
    }

    private static string[] NamesIn(ParquetSource source, ParquetPart part) =>
        [.. PartitionsOf(source, part).Select(partition => partition.Key), .. part.Fields.Select(field => field.Name)];

    /// <summary>
    /// Plain booleans give two features, as in a CSV file, and programs rely on that. Run-length booleans give one.
    /// </summary>
    private static CellKind KindOf(ParquetField field, ParquetPart part, PandasMetadata pandas) =>
        field.Meaning switch
        {
            ParquetMeaning.Null => CellKind.Empty,
            ParquetMeaning.Truth when !part.IsPlain(field) => CellKind.Indicator,
            not ParquetMeaning.Nested when pandas.Categorical.Contains(field.Name) => CellKind.Category,
            _ => field.HoldsNumbers ? CellKind.Number : CellKind.Text,
        };

    private ParquetSchema Include(ParquetSource source, ParquetPart part)
    {
        PandasMetadata pandas = part.Pandas;
        CellKind[] own =
        [
            .. PartitionsOf(source, part).Select(_ => CellKind.Category),
            .. part.Fields.Select(field => KindOf(field, part, pandas)),
        ];
        int[] places = PlacesIn(source, part);
        int partitions = own.Length - part.Fields.Count;
        for (int column = 0; column < kinds.Length; column++)
        {
            if (kinds[column] == CellKind.Empty)
                kinds[column] = own[places[column]];
            if (places[column] >= partitions)
                units[column] ??= part.Fields[places[column] - partitions].Unit;
        }

        for (int group = 0; group < part.Groups; group++)
            Rows += part.RowsIn(group);
        return this;
    }
}
