namespace L1Native.IO;

/// <summary>
/// A column of dates or times. Each cell gets a code as it is read, and its value only once the whole column has shown
/// the order of day and month.
/// </summary>
/// <param name="context">The read.</param>
/// <param name="codes">Each row's code.</param>
/// <param name="needsDay">Whether a time alone will not do.</param>
/// <param name="allowed">The orders that the options and the model leave open.</param>
internal sealed class DateColumn(ReadContext context, ValueColumn codes, bool needsDay, DateOrder[] allowed)
{
    private readonly List<WrittenDate?> dates = [];

    /// <summary>The texts that a message may have to quote, by code.</summary>
    private readonly Dictionary<int, string> doubtful = [];

    /// <summary>The orders that suit every cell so far.</summary>
    public DateOrder[] Orders { get; private set; } = allowed;

    public int CodeOf(string text)
    {
        WrittenDate? date = DateText.Read(CellText.Name(text));
        if (
            date is not { HasOpenOrder: false, HasShortYear: false, LacksDay: false } plain
            || !Suits(plain, DateOrder.Auto)
        )
            doubtful[dates.Count] = text;
        dates.Add(date);
        return dates.Count - 1;
    }

    /// <summary>Narrows the orders to those of the kept rows, and returns the first cell that cannot be used.</summary>
    public StrayCell? Review(RowFilter filter)
    {
        double[] all = codes.Values;
        for (int row = 0; row < all.Length; row++)
        {
            if (!filter.Keeps(row) || double.IsNaN(all[row]) || !doubtful.TryGetValue((int)all[row], out string? text))
                continue;
            if (Narrow(dates[(int)all[row]]) is string cause)
                return new StrayCell(row, $"{Wording.Quote(text)} {cause}", Advice: "");
        }

        return null;
    }

    /// <summary>
    /// The kept rows' seconds since 1970, under the orders that all shards allow. It uses up the column.
    /// </summary>
    public double[] Finish(RowFilter filter, DateOrder[] possible)
    {
        DateOrder[] orders = DateOrders.Likely(possible);
        double[] SecondsAs(DateOrder order) => [.. dates.Select(date => date?.SecondsAs(order) ?? double.NaN)];
        double[] seconds = SecondsAs(orders[0]);
        if (orders.Length > 1 && doubtful.Count > 0)
            RequireSame(seconds, SecondsAs(orders[1]), filter);
        NoteShortYears(seconds);
        return codes.Decode(filter, seconds);
    }

    private static bool Suits(WrittenDate date, DateOrder order) => !double.IsNaN(date.SecondsAs(order));

    /// <summary>Returns why the date cannot be used, if it cannot.</summary>
    private string? Narrow(WrittenDate? cell)
    {
        if (cell is not WrittenDate date || !DateOrders.All.Any(order => Suits(date, order)))
            return "is not a date or a time. The safest way to write one is 2024-01-31 or 2024-01-31 14:30.";
        if (date.LacksDay && needsDay)
            return "is a time without a date, so it has only an hour.";

        DateOrder[] left = Array.FindAll(Orders, order => Suits(date, order));
        if (left.Length == 0)
        {
            string order = DateOrders.Likely(Orders)[0].Name();
            return $"is no date in the order {order}, which the other cells, the model or --date-order set.";
        }

        Orders = left;
        return null;
    }

    /// <summary>
    /// Their century is a guess, and so is their place. The latest date is the likeliest to show a wrong one.
    /// </summary>
    private void NoteShortYears(double[] seconds)
    {
        int[] guessed =
        [
            .. doubtful.Keys.Where(code => dates[code]?.HasShortYear == true && !double.IsNaN(seconds[code])),
        ];
        if (guessed.Length == 0)
            return;

        int latest = guessed.MaxBy(code => seconds[code]);
        string reading = Invariant($"{DateTime.UnixEpoch.AddSeconds(seconds[latest]):d MMMM yyyy}");
        context.Note(
            $"In {Wording.Quote(codes.Name)}, the latest date with a short year, {Wording.Quote(doubtful[latest])}, "
                + $"was read as {reading}. If that is wrong, give --date-order or write the years in full."
        );
    }

    private void RequireSame(double[] dayFirst, double[] monthFirst, RowFilter filter)
    {
        double[] all = codes.Values;
        for (int row = 0; row < all.Length; row++)
        {
            if (!filter.Keeps(row) || double.IsNaN(all[row]) || dayFirst[(int)all[row]] == monthFirst[(int)all[row]])
                continue;

            throw codes.Fault(
                row,
                $"{Wording.Quote(doubtful[(int)all[row]])} may start with the day or the month, and no other cell "
                    + "tells which. Give --date-order dmy or --date-order mdy."
            );
        }
    }
}
