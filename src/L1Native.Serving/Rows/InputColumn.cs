namespace L1Native.IO;

/// <summary>
/// Turns a raw value into its cell, as a table's reader would: a number, a date's seconds since 1970, or the place of a
/// category, which is -1 if training never saw it. NaN is a gap that is to be filled.
/// </summary>
internal sealed class InputColumn(SourceColumn column, DataSchema schema, bool takesGaps, bool needsDay)
{
    /// <summary>Room for the shortest text of any double.</summary>
    private const int LongestNumber = 32;

    private readonly CategoryIndex? categories = column.IsCategorical ? new(column.Categories) : null;
    private readonly NumberFormat format = new(schema.DecimalMark ?? '.', IsCertain: false);
    private readonly DateOrder[] orders = DateOrders.Likely(DateOrders.Allowed(DateOrder.Auto, column.DateOrders));

    public string Name => column.Name;

    public double CellOf(RawValue value)
    {
        if (categories is not null)
            return PlaceOf(value, categories);
        if (value.Kind is RawKind.Missing or RawKind.Text && CellText.IsMissingNumber(CellText.Trim(value.Text)))
            return takesGaps ? double.NaN : throw Missing();
        return column.DateOrders is null ? NumberOf(value) : SecondsOf(value);
    }

    public ArgumentException Fault(string cause) =>
        new(SafeText.ForTerminal($"In the column {Wording.Quote(Name)}, {cause}"));

    private ArgumentException Fault(RawValue value, string cause) => Fault($"{Wording.Quote($"{value}")} {cause}");

    private ArgumentException Missing() =>
        Fault("the value is missing. Only the features of a model fitted with --missing impute may be.");

    private int PlaceOf(RawValue value, CategoryIndex index)
    {
        ReadOnlySpan<char> category = CategoryOf(value, stackalloc char[LongestNumber]);
        if (!index.IsGap(category))
            return index.Find(category);
        return takesGaps ? index.Find(Imputation.MissingCategory) : throw Missing();
    }

    private static ReadOnlySpan<char> CategoryOf(RawValue value, Span<char> digits)
    {
        if (value.Kind != RawKind.Number)
            return CellText.Category(value.ToString().AsSpan());

        // Adding zero turns -0 into 0.
        (value.Number + 0.0).TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
        return digits[..length];
    }

    private double NumberOf(RawValue value)
    {
        double number = value.Number;
        bool isNumber = value.Kind is RawKind.Number or RawKind.Truth;
        if (!isNumber && !format.TryParse(CellText.Trim(value.Text), out number))
            throw Fault(value, $"is not a number with the decimal mark '{format.Mark}'.");
        return double.IsFinite(number) ? number : throw Fault("the value is infinite.");
    }

    private double SecondsOf(RawValue value)
    {
        if (value.Kind == RawKind.Date)
            return (value.Date - DateTime.UnixEpoch).TotalSeconds;

        if (DateText.Read(CellText.Name(value.ToString())) is not WrittenDate date)
            throw Fault(value, "is not a date or a time. Give a DateTime, or a text such as 2024-01-31 14:30.");
        if (date.LacksDay && needsDay)
            throw Fault(value, "is a time without a date, so it has only an hour.");

        double seconds = double.NaN;
        foreach (DateOrder order in orders)
        {
            double reading = date.SecondsAs(order);
            if (double.IsNaN(seconds))
                seconds = reading;
            else if (!double.IsNaN(reading) && reading != seconds)
                throw Fault(value, "may start with the day or the month. Give a DateTime, or start with the year.");
        }

        return double.IsNaN(seconds) ? throw Fault(value, $"is no date in the order {orders[0].Name()}.") : seconds;
    }
}
