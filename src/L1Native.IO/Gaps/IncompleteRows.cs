namespace L1Native.IO;

/// <summary>Decides which rows a missing value removes, and says so.</summary>
internal sealed class IncompleteRows(ParsedData data, RowFilter filter)
{
    /// <summary>Losing more than this share of the rows calls for advice on keeping them.</summary>
    private const double LargeShare = 0.1;

    /// <summary>The worst columns are named, and a long tail is not.</summary>
    private const int MostNamedColumns = 8;

    private readonly ReadContext context = data.Context;

    /// <summary>Rows that are empty in every file. They are no rows of data, so they do not count as dropped.</summary>
    public int Skipped { get; private set; }

    public int Dropped => filter.Dropped - Skipped;

    public void Remove()
    {
        data.TotalRows.ForEach(filter.Drop);
        RemoveEmptyRows();
        if (context.Missing == MissingValues.Drop)
        {
            foreach (int row in data.Gaps.Columns.SelectMany(gaps => gaps.Rows))
                filter.Drop(row);
        }

        if (context.Missing != MissingValues.Refuse)
        {
            foreach (int row in data.RowValues.SelectMany(values => values.GapRows()))
                filter.Drop(row);
        }
    }

    /// <summary>Refuses the gaps that no reader has seen: empty rows, and gaps in the files beside the data.</summary>
    public void RefuseAnyLeft()
    {
        if (context.Missing != MissingValues.Refuse)
            return;

        if (FirstKept(data.EmptyRows) is int emptyRow)
            throw context.Fault($"the row is empty. {context.AdviceOnGaps}", data.Lines?[emptyRow]);

        foreach (ValueColumn values in data.RowValues)
        {
            if (FirstKept(values.GapRows()) is int row)
                throw values.Fault(row, context.WhyUnusable(double.NaN));
        }
    }

    /// <summary>Notes the dropped rows, or refuses a file to fit that has lost them all.</summary>
    public void Report()
    {
        int incomplete = Dropped - data.TotalRows.Count;
        if (incomplete == 0)
            return;
        if (filter.Kept == 0 && context.Purpose == Purpose.Training)
            throw context.Fault("every row has a missing value, so none is left." + Causes());

        string rows = Invariant($"{Wording.Count(incomplete, "row")} of {data.Rows - Skipped}");
        context.Note($"Dropped {rows} for missing values.{Causes()}");
    }

    private int? FirstKept(List<int> rows) => rows.FindIndex(filter.Keeps) is >= 0 and int place ? rows[place] : null;

    private void RemoveEmptyRows()
    {
        foreach (int row in data.EmptyRows)
        {
            if (context.IsTraining && data.RowValues.All(values => double.IsNaN(values.Values[row])))
            {
                filter.Drop(row);
                Skipped++;
            }
            else if (context.Missing == MissingValues.Drop || IsBeyondPrediction)
            {
                filter.Drop(row);
            }
        }
    }

    /// <summary>An empty row gets no prediction from a model that cannot impute, but it spoils no other row.</summary>
    private bool IsBeyondPrediction => context.Purpose == Purpose.Prediction && context.Missing == MissingValues.Refuse;

    private string Causes()
    {
        if (context.Missing == MissingValues.Impute)
            return " A target, event, entry time, stratum, weight, offset or fold is never imputed.";

        List<ColumnGaps> worst = [.. data.Gaps.Columns.OrderByDescending(gaps => gaps.Rows.Count)];
        if (worst.Count == 0)
            return "";

        string counts = string.Join(", ", worst.Take(MostNamedColumns).Select(data.DescribeGaps));
        string rest = worst.Count > MostNamedColumns ? Invariant($" and {worst.Count - MostNamedColumns} more") : "";
        return $" They are in {counts}{rest}.{AdviceOnKeepingRows(worst)}";
    }

    private string AdviceOnKeepingRows(List<ColumnGaps> worst)
    {
        double many = LargeShare * data.Rows;
        if (!context.IsTraining || Dropped <= many)
            return "";

        string[] gappy =
        [
            .. worst
                .Where(gaps => gaps.Rows.Count > many)
                .Select(gaps => data.NameToIgnore(gaps.Column))
                .OfType<string>(),
        ];
        string ignore = gappy.Length == 0 ? "" : $", or {Wording.Option("--ignore", gappy)}";
        return $" To keep the rows, use --missing impute{ignore}";
    }
}
