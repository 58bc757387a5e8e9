using Microsoft.Data.Analysis;

namespace L1Native.IO;

/// <summary>Reads a data view in one pass, a group of rows at a time.</summary>
internal sealed class ViewTable
{
    /// <summary>A group has about this many cells, which keeps its buffers small beside the matrix.</summary>
    private const int CellsPerGroup = 1 << 18;

    private readonly IDataView view;
    private readonly TableData data;
    private readonly TypedColumns typed;
    private readonly ViewField[] fields;

    /// <summary>The places among the fields of those that are read.</summary>
    private readonly int[] wanted;

    private ViewTable(ReadContext context, IDataView view)
    {
        this.view = view;
        fields = [.. view.Schema.Where(column => !column.IsHidden).SelectMany(ViewField.AllOf)];
        string[] names = Array.ConvertAll(fields, field => field.Name);
        var columns = new TableColumns(context, names, Array.ConvertAll(fields, field => field.Kind));
        data = new TableData(context, TablePlan.For(context, columns), lines: null);
        typed = new TypedColumns(data);
        wanted = [.. Enumerable.Range(0, fields.Length).Where(place => data.Uses[place].IsRead)];
    }

    public static ParsedData Read(ReadContext context, IDataView view)
    {
        var table = new ViewTable(context, view);
        table.ReadRows();
        table.data.Settle();
        return table.data;
    }

    private void ReadRows()
    {
        using DataViewRowCursor cursor = view.GetRowCursor(
            wanted.Select(place => fields[place].Column).DistinctBy(column => column.Index)
        );
        var cells = new CellSource(cursor);
        Func<double>[] readers = Array.ConvertAll(wanted, place => ReaderOf(place, cells, cursor));
        int groupRows = Math.Max(1, CellsPerGroup / Math.Max(1, wanted.Length));
        double[][] group = Array.ConvertAll(wanted, _ => new double[groupRows]);

        for (int rows = groupRows; rows == groupRows; )
        {
            for (rows = 0; rows < groupRows && cursor.MoveNext(); rows++)
            {
                for (int k = 0; k < readers.Length; k++)
                    group[k][rows] = readers[k]();
            }

            int count = rows;
            if (count > 0)
                typed.AddGroup(count, place => group[Array.BinarySearch(wanted, place)][..count]);
        }
    }

    /// <summary>Gives a field's number in the current row, or the code of its text.</summary>
    private Func<double> ReaderOf(int place, CellSource cells, DataViewRow row)
    {
        ViewField field = fields[place];
        Func<string, int>? codeOf = typed.TextCoder(place);
        if (cells.ReaderOf(field, codeOf) is not Func<double> read)
        {
            typed.Unreadable($"it holds {field.Column.Type}, which cannot be read as numbers here.", rows: 0, place);
            return () => double.NaN;
        }

        // Through a cursor, a data frame gives 0 for a null.
        if (view is DataFrame frame && frame.Columns[field.Column.Index] is { NullCount: > 0 } gappy)
            return () => gappy[row.Position] is null ? double.NaN : read();
        return read;
    }
}
