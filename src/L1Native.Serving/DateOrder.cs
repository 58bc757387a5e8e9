namespace L1Native.IO;

/// <summary>The order of the parts of a date such as 03/04/25. One that starts with four digits needs none.</summary>
public enum DateOrder
{
    /// <summary>The only order that suits the whole column, or the one that the model was trained with.</summary>
    Auto,

    /// <summary>03/04/25 is 3 April 2025.</summary>
    DayMonthYear,

    /// <summary>03/04/25 is 4 March 2025.</summary>
    MonthDayYear,

    /// <summary>03/04/25 is 25 April 2003.</summary>
    YearMonthDay,
}
