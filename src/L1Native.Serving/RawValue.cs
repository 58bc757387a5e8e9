namespace L1Native.IO;

/// <summary>
/// One cell of a row: a number, a text, a truth value or a date, each of which converts to it. A null, a NaN and the
/// default are missing. A time is taken as the clock shows it, whatever its zone.
/// </summary>
public readonly struct RawValue
{
    private RawValue(RawKind kind, double number, string? text)
    {
        Kind = kind;
        Number = number;
        Text = text;
    }

    internal RawKind Kind { get; }

    /// <summary>The number, or 1 for true.</summary>
    internal double Number { get; }

    internal string? Text { get; }

    internal DateTime Date { get; private init; }

    /// <summary>A number, which may also be the code of a category.</summary>
    public static implicit operator RawValue(double? number) =>
        number is null or double.NaN ? default : new(RawKind.Number, number.Value, text: null);

    /// <summary>A category, or a number or a date that is written as in a table.</summary>
    public static implicit operator RawValue(string? text) => text is null ? default : new(RawKind.Text, 0, text);

    /// <summary>The category true or false, or else the number 1 or 0.</summary>
    public static implicit operator RawValue(bool? truth) =>
        truth is null ? default : new(RawKind.Truth, truth.Value ? 1 : 0, truth.Value ? "true" : "false");

    /// <summary>A date and a time.</summary>
    public static implicit operator RawValue(DateTime? date) =>
        date is null ? default : new(RawKind.Date, 0, text: null) { Date = date.Value };

    /// <summary>A date and a time, without the offset.</summary>
    public static implicit operator RawValue(DateTimeOffset? date) => date?.DateTime;

    /// <summary>The start of a day.</summary>
    public static implicit operator RawValue(DateOnly? date) => date?.ToDateTime(TimeOnly.MinValue);

    /// <summary>The value as a table would have it.</summary>
    public override string ToString() =>
        Kind switch
        {
            RawKind.Number => Wording.Number(Number),
            RawKind.Date => CellText.OfDate(Date),
            _ => Text ?? "",
        };
}

internal enum RawKind
{
    Missing,
    Number,
    Text,
    Truth,
    Date,
}
