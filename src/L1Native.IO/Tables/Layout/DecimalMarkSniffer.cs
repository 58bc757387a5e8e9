namespace L1Native.IO;

/// <summary>
/// Settles the decimal mark by a vote of the cells that only one mark can read. Without any such cell,
/// 1,234 and 1.234 are read as the model's training file was, or else as is usual with the delimiter.
/// A workbook has none.
/// </summary>
internal sealed class DecimalMarkSniffer(ReadContext context, char? delimiter, bool isOneColumn)
{
    /// <summary>Each cell is parsed twice, so only this many with a point or a comma are examined.</summary>
    private const int MostCells = 10_000;

    private int votesForPoint;
    private int votesForComma;
    private bool hasCommaInNumber;

    // The first cells that both marks can read, such as 1.234 and 1,234.
    private string? ambiguousWithPoint;
    private string? ambiguousWithComma;

    /// <summary>The first cell that only a decimal comma can read, such as 1,2.</summary>
    private string? withDecimalComma;

    public NumberFormat Sniff(IEnumerable<string> cells)
    {
        if (context.Options.DecimalMark is { } given)
            return new NumberFormat(given, IsCertain: true);

        foreach (string cell in cells.Where(HasMark).Take(MostCells))
            Examine(cell);

        NumberFormat format = Elected() ?? AsInTraining() ?? AsUsual();
        NoteDoubt(format);
        return format;
    }

    /// <summary>
    /// The mark, if this file shows a habit. A plain point between commas says nothing of other files.
    /// </summary>
    public char? MarkToRemember(NumberFormat format)
    {
        bool isShown = votesForPoint + votesForComma > 0 || (ambiguousWithPoint ?? ambiguousWithComma) is not null;
        bool isPlain = format.Mark == '.' && (delimiter != ';' || isOneColumn) && !hasCommaInNumber;
        return context.Options.DecimalMark is not null || (isShown && !isPlain) ? format.Mark : null;
    }

    private static bool HasMark(string cell) => cell.AsSpan().ContainsAny('.', ',');

    /// <summary>
    /// In a table of one column, the semicolon is only a stand-in, so it takes a comma to speak for one.
    /// </summary>
    private NumberFormat AsUsual() =>
        delimiter switch
        {
            ',' or null => NumberFormat.Point,
            ';' when !isOneColumn || ambiguousWithComma is not null => new NumberFormat(',', IsCertain: false),
            _ => NumberFormat.Plain,
        };

    private void Examine(string cell)
    {
        bool readsWithPoint = NumberFormat.Point.TryParse(cell, out _);
        bool readsWithComma = NumberFormat.Comma.TryParse(cell, out _);
        hasCommaInNumber |= readsWithPoint && cell.Contains(',');
        if (readsWithPoint && readsWithComma)
        {
            RememberAmbiguous(cell);
        }
        else if (readsWithPoint)
        {
            votesForPoint++;
        }
        else if (readsWithComma)
        {
            votesForComma++;
            withDecimalComma ??= cell;
        }
    }

    /// <summary>Where commas separate the fields, a point is a decimal point, whatever the model has seen.</summary>
    private NumberFormat? AsInTraining() =>
        context.Saved?.DecimalMark switch
        {
            '.' => NumberFormat.Point,
            ',' when delimiter != ',' => NumberFormat.Comma,
            _ => null,
        };

    private void RememberAmbiguous(string cell)
    {
        if (cell.Contains('.'))
            ambiguousWithPoint ??= cell;
        else
            ambiguousWithComma ??= cell;
    }

    private NumberFormat? Elected()
    {
        if (votesForPoint + votesForComma == 0)
            return null;
        return votesForComma > votesForPoint ? NumberFormat.Comma : NumberFormat.Point;
    }

    /// <summary>Shows how an ambiguous cell was read, unless its point was simply taken for a decimal point.</summary>
    private void NoteDoubt(NumberFormat format)
    {
        string? doubtful = format switch
        {
            // Where commas separate the fields, or might, 1,2 could be two values or a code.
            { Mark: ',' } when (delimiter == ',' || isOneColumn) && withDecimalComma is not null => withDecimalComma,

            // The other mark was taken to separate thousands.
            { IsCertain: true, Mark: ',' } => ambiguousWithPoint,
            { IsCertain: true, Mark: '.' } => ambiguousWithComma,

            // Only the delimiter speaks for a decimal comma.
            { IsCertain: false, Mark: ',' } => ambiguousWithComma,
            _ => null,
        };
        if (doubtful is null || !format.TryParse(doubtful, out double value))
            return;

        context.Note(
            $"{Wording.Quote(doubtful)} was read as {Wording.Number(value)}. "
                + $"If that is wrong, use --decimal {format.OtherMark}"
        );
    }
}
