namespace L1Native.IO;

/// <summary>
/// A survey writes two answers to one question as 1,2. Where the comma marks decimals, that is also a number, so the
/// user is told if it turns up in a column of small whole numbers.
/// </summary>
internal static class CodeLists
{
    private const int LongestCode = 2;

    /// <summary>Of measurements with one decimal, only a tenth are whole.</summary>
    private const double LeastShareOfCodes = 0.25;

    /// <summary>
    /// The features in which the first rows have only codes and pairs of them, and many of the former.
    /// </summary>
    public static int[] FindSuspects(TableData data, List<SampleRow> sample, NumberFormat format)
    {
        if (format.Mark != ',' || !data.Context.IsTraining || data.Context.Options.DecimalMark is not null)
            return [];

        bool IsSuspect(int column)
        {
            string[] cells =
            [
                .. sample.Where(row => row.KindOf(column) == CellKind.Number).Select(row => row.Cells[column]),
            ];
            return cells.All(cell => IsCode(cell) || IsPair(cell))
                && cells.Count(cell => IsCode(cell)) >= LeastShareOfCodes * cells.Length;
        }

        return [.. data.Plan.Features.Where(column => data.Uses[column].Role == Role.Feature && IsSuspect(column))];
    }

    public static bool IsPair(ReadOnlySpan<char> cell) =>
        cell.IndexOf(',') is > 0 and int comma && IsCode(cell[..comma]) && IsCode(cell[(comma + 1)..]);

    public static void Note(TableData data)
    {
        if (data.CodePairs.Count == 0)
            return;

        int[] columns = [.. data.CodePairs.Keys.Order()];
        string example = data.CodePairs[columns[0]];
        string option = Wording.Option("--categorical", Array.ConvertAll(columns, data.Plan.Columns.Reference));
        data.Context.Note(
            $"In {Wording.List(Array.ConvertAll(columns, data.NameOf))}, cells such as {Wording.Quote(example)} stand "
                + $"among whole numbers, and were read as decimals. If they are lists of codes, use {option}"
        );
    }

    private static bool IsCode(ReadOnlySpan<char> text) =>
        text is { Length: > 0 and <= LongestCode } and not ['0', _] && !text.ContainsAnyExceptInRange('0', '9');
}
