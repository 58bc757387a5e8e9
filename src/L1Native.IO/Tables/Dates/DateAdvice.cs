namespace L1Native.IO;

/// <summary>Offers a formula for the columns of dates that a fit has had to refuse.</summary>
internal static class DateAdvice
{
    /// <summary>The terms that suit a column, or null if it cannot be read as dates.</summary>
    private static string? TermsFor(ValueColumn column)
    {
        // Many rows may have a time of midnight, which typed files leave out.
        const int MostExamined = 100;
        WrittenDate[] dates = [.. column.Texts.Take(MostExamined).Select(DateText.Read).OfType<WrittenDate>()];
        if (2 * dates.Length <= Math.Min(MostExamined, column.Texts.Count))
            return null;

        List<FormulaFunction> functions = dates.Any(date => date.LacksDay)
            ? []
            : [FormulaFunction.Days, FormulaFunction.Month, FormulaFunction.Weekday];
        if (dates.All(date => date is { HasOpenOrder: false, Third: 1 }))
            functions.Remove(FormulaFunction.Weekday);
        if (dates.Any(date => date.Time > 0))
            functions.Add(FormulaFunction.Hour);

        string name = FormulaTokens.Spell(column.Name!);
        return functions.Count == 0
            ? null
            : string.Join(" + ", functions.Select(function => $"{function.Name()}({name})"));
    }

    /// <summary>A sentence with the formula to paste, or nothing if none of the refused columns holds dates.</summary>
    public static string Offer(TableData data, IReadOnlyList<int> refused)
    {
        Dictionary<int, string> dateTerms = [];
        foreach (int column in refused.Intersect(data.Plan.GuessedCategorical))
        {
            if (TermsFor(data.ValuesOf(column)) is string terms)
                dateTerms[column] = terms;
        }

        if (dateTerms.Count == 0)
            return "";

        string added = string.Join(" + ", dateTerms.Values);
        if (dateTerms.Keys.Any(data.Plan.NamedInFormula.Contains))
            return $"In the formula, a date needs terms such as {added}.";

        string target =
            data.Plan.Target == TablePlan.None ? "" : $"{FormulaTokens.Spell(data.NameOf(data.Plan.Target))} ";
        IEnumerable<string> others = refused
            .Except(dateTerms.Keys)
            .Where(column => data.NameToIgnore(column) is not null)
            .Select(data.NameOf);
        string removed = string.Concat(others.Select(name => $" - {FormulaTokens.Spell(name)}"));
        string formula = $"{data.Context.Formula?.Text ?? $"{target}~ ."}{removed} + {added}";
        return $"To make features of the dates, use {Wording.ShellOption("--formula", formula)} in place of --ignore.";
    }
}
