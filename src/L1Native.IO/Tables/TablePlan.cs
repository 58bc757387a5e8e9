namespace L1Native.IO;

/// <summary>Which column of a table serves what: chosen by the options for a fit, and by the model's schema for a prediction. -1 is none.</summary>
internal sealed class TablePlan
{
    private readonly ReadContext context;

    private TablePlan(ReadContext context, TableColumns columns) => (this.context, Columns) = (context, columns);

    public TableColumns Columns { get; }

    /// <summary>The columns from which features are made, in the features' order.</summary>
    public List<int> Features { get; } = [];

    public HashSet<int> Categorical { get; } = [];

    /// <summary>Those categorical columns that only their text made so.</summary>
    public List<int> Guessed { get; } = [];

    public int Target { get; private set; } = -1;

    public int Weights { get; private set; } = -1;

    public int Offset { get; private set; } = -1;

    public int Folds { get; private set; } = -1;

    public static TablePlan For(ReadContext context, TableColumns columns)
    {
        var plan = new TablePlan(context, columns);
        if (context.IsTraining)
            plan.FollowOptions(context.Options);
        else if (context.Saved is { } saved)
            plan.FollowSchema(saved);
        else if (context.IsOneColumn && columns.Data.Count == 1)
            plan.Target = columns.Data[0];
        else
            plan.Features.AddRange(columns.Data);
        return plan;
    }

    private static bool IsNameOfIdentifier(string name) =>
        name.EndsWith("ID", StringComparison.Ordinal)
        || name is [.., >= 'a' and <= 'z', 'I', 'd']
        || name.ToUpperInvariant()
            is "ID"
                or "INDEX"
                or "ROWNAMES"
                or "DATE"
                or "TIMESTAMP"
                or [.., '_' or ' ' or '.', 'I', 'D'];

    private void FollowOptions(ReadOptions options)
    {
        var uses = new Dictionary<int, string>();
        int Claim(string? name, string option)
        {
            int column = Columns.Choose(name, option);
            if (column < 0 || uses.TryAdd(column, option) || uses[column] == option)
                return column;
            throw context.Fault($"it is given to both {uses[column]} and {option}.", column: Columns.Names[column]);
        }

        (Target, Weights, Offset, Folds) = (
            Claim(options.Target, "--target"),
            Claim(options.Weights, "--weights"),
            Claim(options.Offset, "--offset"),
            Claim(options.Folds, "--fold-column")
        );
        foreach (string name in options.Ignore)
            Claim(name, "--ignore");
        Features.AddRange(Columns.Data.FindAll(column => !uses.ContainsKey(column)));
        foreach (string name in options.Categorical)
            Categorical.Add(Claim(name, "--categorical"));
        if (
            context.HoldsTarget
            && Target < 0
            && Features.FindLastIndex(column => !Categorical.Contains(column)) is >= 0 and int last
        )
        {
            Target = Features[last];
            Features.RemoveAt(last);
        }

        if (Features.Count == 0 || (context.HoldsTarget && Target < 0))
        {
            throw context.Fault(
                $"a fit needs a target and at least one feature, and the columns are {Wording.List(Columns.Data.ConvertAll(j => Columns.Names[j]))}."
                    + (Columns.Data.Count == 1 ? " If the fields were not split, give --delimiter." : "")
            );
        }

        foreach (int column in Features)
        {
            string name = Columns.Names[column];
            if (Columns.Kinds[column] == CellKind.Text && Categorical.Add(column))
                Guessed.Add(column);
            if (!Categorical.Contains(column) && IsNameOfIdentifier(name))
            {
                context.Note(
                    $"{Wording.Quote(name)} is used as a number. If it is an identifier or a date, leave it out with {Wording.Option("--ignore", name)}."
                );
            }
        }
    }

    private void FollowSchema(DataSchema saved)
    {
        if (saved.Columns.Count == 0)
        {
            if (Columns.Data.Count - saved.FeatureCount is not (0 or 1))
                throw WrongWidth(saved.FeatureCount);
            if (Columns.Data.Count > saved.FeatureCount)
                context.Note(
                    "There is one column more than the model has features. The last was taken for the target, and ignored."
                );
            Features.AddRange(Columns.Data[..saved.FeatureCount]);
            return;
        }

        List<SourceColumn> wanted = saved.Offset is null ? [.. saved.Columns] : [.. saved.Columns, saved.Offset];
        List<int> found = saved.HasHeader && Columns.HasHeader ? ByName(wanted) : ByPosition(wanted, saved);
        Features.AddRange(found[..saved.Columns.Count]);
        Categorical.UnionWith(Features.Where((_, k) => wanted[k].IsCategorical));
        if (saved.Offset is not null)
            Offset = found[^1];
    }

    private List<int> ByName(List<SourceColumn> wanted)
    {
        List<int> found = wanted.ConvertAll(column => Columns.Find(column.Name));

        // A loose match must not take a column that belongs to another name.
        ILookup<int, int> claims = Enumerable.Range(0, found.Count).ToLookup(k => found[k]);
        string[] absent =
        [
            .. wanted
                .Where(
                    (column, k) =>
                        found[k] < 0 || (claims[found[k]].Count() > 1 && Columns.Names[found[k]] != column.Name)
                )
                .Select(column => column.Name),
        ];
        return absent.Length == 0
            ? found
            : throw context.Fault(
                $"the model needs the column{(absent.Length == 1 ? "" : "s")} {Wording.List(absent)}, missing here. The columns are {Wording.List(Columns.Data.ConvertAll(j => Columns.Names[j]))}."
            );
    }

    /// <summary>Accepts the layout of the training table, that layout without its target, or just the columns that are needed.</summary>
    private List<int> ByPosition(List<SourceColumn> wanted, DataSchema saved)
    {
        int[] positions = [.. wanted.Select(column => column.Position).Order()];
        int width = Columns.Data.Count,
            target = saved.Target?.Position ?? -1;
        Func<int, int> place =
            width == saved.TableWidth ? position => position
            : width == saved.TableWidth - 1 && target >= 0 ? position => position > target ? position - 1 : position
            : width == wanted.Count ? position => Array.BinarySearch(positions, position)
            : throw WrongWidth(wanted.Count);
        if (saved.HasHeader || Columns.HasHeader)
            context.Note(
                "Only one of this table and the model has column names, so the columns are taken in the model's order."
            );
        return wanted.ConvertAll(column => Columns.Data[place(column.Position)]);
    }

    private DataFileException WrongWidth(int needed) =>
        context.Fault(
            $"it has {Wording.Count(Columns.Data.Count, "column")}, but the model needs {needed}, and they cannot be matched by name."
        );
}
