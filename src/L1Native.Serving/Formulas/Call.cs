namespace L1Native.IO;

/// <summary>A function of a column, or of another call.</summary>
/// <param name="Function">The function.</param>
/// <param name="Inner">Its argument, or null if that is the column.</param>
/// <param name="Count">Its degree, or its number of splines or bins. It is 0 for other functions.</param>
internal sealed record Call(FormulaFunction Function, Call? Inner, int Count)
{
    /// <summary>The function that the column itself is given to.</summary>
    public FormulaFunction Innermost => Inner?.Innermost ?? Function;

    /// <summary>Whether its features are categories, if it stands in no other function.</summary>
    public bool GivesLevels =>
        Function is FormulaFunction.Category or FormulaFunction.Bins
        || (Function.TakesDate() && Function != FormulaFunction.Days);

    /// <summary>The calls from the innermost out to this one.</summary>
    public IEnumerable<Call> Steps => (Inner?.Steps ?? []).Append(this);

    /// <summary>Why the function cannot take its argument, or null if it can.</summary>
    public string? Misfit
    {
        get
        {
            if (Inner is not null && Function.TakesDate())
                return $"{Function.Name()} takes a column of dates, and no function of one.";
            if (Inner is not null && !Inner.Function.GivesNumber())
                return $"{Inner.Function.Name()} makes several features, so it cannot stand inside {Function.Name()}.";
            return null;
        }
    }

    public string NameOn(string column)
    {
        string argument = Inner?.NameOn(column) ?? column;
        return Count == 0 ? $"{Function.Name()}({argument})" : Invariant($"{Function.Name()}({argument}, {Count})");
    }

    /// <summary>The number that goes into the outermost function.</summary>
    public double ArgumentAt(double cell) => Inner?.ValueAt(cell) ?? cell;

    /// <summary>The number that the call gives or, if it makes several features, that those are made of.</summary>
    public double ValueAt(double cell) => Function.Of(ArgumentAt(cell));

    /// <summary>For a cell whose value is not finite, which of the functions cannot take it.</summary>
    public string WhyOutside(double cell, string column) =>
        double.IsFinite(ArgumentAt(cell))
            ? Function.WhyOutside(ArgumentAt(cell), NameOn(column))
            : Inner!.WhyOutside(cell, column);
}
