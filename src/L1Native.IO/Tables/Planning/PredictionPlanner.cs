namespace L1Native.IO;

/// <summary>Finds a model's columns in a table: by name if both have names, and else by position.</summary>
internal sealed class PredictionPlanner(ReadContext context, TableColumns columns, DataSchema saved)
{
    private readonly TablePlan plan = new(columns);

    /// <summary>The model's columns that have any effect, with its offsets.</summary>
    private readonly List<SourceColumn> needed = context.NeededColumns();

    public TablePlan Plan() => saved.Columns.Count == 0 ? PlanForMatrixModel() : PlanForTableModel();

    /// <summary>A model that was not fitted to a table takes the first columns, and allows one more.</summary>
    private TablePlan PlanForMatrixModel()
    {
        int features = saved.PlainFeatureCount;
        plan.Weights = columns.Data.Count > features ? FindWeights(taken: []) : TablePlan.None;
        List<int> data = columns.Data.FindAll(column => column != plan.Weights);
        int surplus = data.Count - features;
        if (surplus is not (0 or 1))
            throw WrongWidth(features);
        if (surplus == 1)
        {
            context.Note("There is one column more than the model has features. The last was taken for the target.");
            plan.Target = context.ReadsOutcomes ? data[^1] : TablePlan.None;
        }

        for (int feature = 0; feature < features; feature++)
            plan.Features.Add(context.Needs(feature) ? data[feature] : TablePlan.None);
        return plan;
    }

    private TablePlan PlanForTableModel()
    {
        List<int> found = saved.HasHeader && columns.HasHeader ? FindByName() : FindByPosition();
        Dictionary<SourceColumn, int> places = needed.Zip(found).ToDictionary();
        int PlaceOf(SourceColumn? column) =>
            column is null ? TablePlan.None : places.GetValueOrDefault(column, TablePlan.None);

        plan.Features.AddRange(saved.Columns.Select(PlaceOf));
        plan.Categorical.UnionWith(needed.Where(column => column.IsCategorical).Select(PlaceOf));
        foreach ((int place, SourceColumn column) in saved.Columns.Index())
        {
            if (column.DateOrders is not null && PlaceOf(column) != TablePlan.None)
                plan.Dates[PlaceOf(column)] = saved.FormulaTerms?.NeedsDayIn(place) == true;
        }

        plan.Offset = PlaceOf(saved.Offset);
        plan.Exposure = PlaceOf(saved.Exposure);
        plan.Target = FindOutcome(saved.Target, found);
        plan.Events = FindOutcome(saved.Event, [.. found, plan.Target]);
        plan.Entries = FindOutcome(saved.Entry, [.. found, plan.Target, plan.Events]);
        plan.Strata = FindOutcome(saved.Strata, [.. found, plan.Target, plan.Events, plan.Entries]);
        plan.Weights = FindWeights([.. found, plan.Target, plan.Events, plan.Entries, plan.Strata]);

        foreach ((SourceColumn column, int place) in places)
            plan.Trained[place] = column;
        return plan;
    }

    /// <summary>The column that the options name, or else the one that weighted the training rows.</summary>
    private int FindWeights(List<int> taken)
    {
        if (context.Options.Weights is not string name || !context.ReadsOutcomes)
            return FindOutcome(saved.Weights, taken);

        int column = columns.FindByNameOrNumber(name);
        return column < 0 || taken.Contains(column) ? TablePlan.None : column;
    }

    /// <summary>The place of a column that only a score needs, if it is there and has no other use.</summary>
    private int FindOutcome(SourceColumn? outcome, List<int> taken)
    {
        if (outcome is null || !context.ReadsOutcomes)
            return TablePlan.None;

        int column = TablePlan.None;
        if (saved.HasHeader && columns.HasHeader)
            column = columns.Find(outcome.Name);
        else if (columns.Data.Count == saved.TableWidth && outcome.Position >= 0)
            column = columns.Data[outcome.Position];
        if (column < 0 || taken.Contains(column))
            return TablePlan.None;

        plan.Trained[column] = outcome;
        return column;
    }

    private List<int> FindByName()
    {
        int[] matches = new int[columns.Names.Length];
        foreach (int column in saved.InputColumns.Select(input => columns.Find(input.Name)))
        {
            if (column >= 0)
                matches[column]++;
        }

        List<int> found = needed.ConvertAll(input => columns.Find(input.Name));
        var absent = new List<string>();
        for (int k = 0; k < needed.Count; k++)
        {
            // A loose match must not take a column that belongs to another name.
            int column = found[k];
            bool isPresent = column >= 0 && (matches[column] == 1 || columns.Names[column] == needed[k].Name);
            if (!isPresent)
                absent.Add(needed[k].Name);
        }

        if (absent.Count > 0)
            throw MissingColumns(absent);
        return found;
    }

    private List<int> FindByPosition()
    {
        if (saved.HasHeader || columns.HasHeader)
        {
            context.Note(
                "Only one of this table and the model has column names, so the columns are taken in the model's order."
            );
        }

        Func<int, int> positionHere = MatchLayout();
        return needed.ConvertAll(column => columns.Data[positionHere(column.Position)]);
    }

    /// <summary>Maps positions in the training table to positions in this one, whose width tells its layout.</summary>
    private Func<int, int> MatchLayout()
    {
        int width = columns.Data.Count;
        if (width == saved.TableWidth)
            return position => position;

        if (width == saved.TableWidth - 1 && saved.Target is { Position: >= 0 } target)
        {
            NoteLayout($"the training table's columns without its target, {Wording.Quote(target.Name)}");
            return position => position > target.Position ? position - 1 : position;
        }

        foreach (List<SourceColumn> some in new[] { [.. saved.InputColumns], needed })
        {
            if (width != some.Count)
                continue;

            SourceColumn[] inOrder = [.. some.OrderBy(column => column.Position)];
            NoteLayout(Wording.List(Array.ConvertAll(inOrder, column => column.Name)));
            int[] positions = Array.ConvertAll(inOrder, column => column.Position);
            return position => Array.BinarySearch(positions, position);
        }

        throw WrongWidth(saved.InputColumns.Count());
    }

    private void NoteLayout(string layout)
    {
        string widths = $"{Wording.Count(columns.Data.Count, "column")}, and the training table had {saved.TableWidth}";
        context.Note($"It has {widths}. They were matched by position to {layout}.");
    }

    private DataFileException MissingColumns(List<string> absent)
    {
        string noun = absent.Count == 1 ? "column" : "columns";
        return context.Fault(
            $"the model needs the {noun} {Wording.List(absent)}, missing here. The columns are {columns.ListNames()}."
        );
    }

    private DataFileException WrongWidth(int width)
    {
        string present = Wording.Count(columns.Data.Count, "column");
        return context.Fault($"it has {present}, but the model needs {width}, and they cannot be matched by name.");
    }
}
