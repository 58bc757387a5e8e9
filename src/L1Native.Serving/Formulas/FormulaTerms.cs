namespace L1Native.IO;

/// <summary>
/// What R calls a variable of a formula: a column, by its place in a list of them, or a function of it.
/// </summary>
internal readonly record struct Variable(int Column, Call? Call)
{
    public bool ReadsDate => Call?.Innermost.TakesDate() == true;

    /// <summary>Whether a time without a date will not do.</summary>
    public bool ReadsDay => ReadsDate && Call!.Innermost != FormulaFunction.Hour;

    /// <summary>Whether a column of categories will do.</summary>
    public bool TakesText => Call is null or { Function: FormulaFunction.Category, Inner: null };

    public string NameOn(string column) => Call?.NameOn(column) ?? column;

    public double ValueAt(double cell) => Call?.ValueAt(cell) ?? cell;

    /// <summary>What a variable that is a number takes in a gap: its value at the column's mean.</summary>
    public double FillFor(double mean)
    {
        // A column without any value has the mean 0, which may be outside the domain.
        double value = ValueAt(mean);
        return double.IsFinite(value) ? value : 0;
    }
}

/// <summary>A formula, multiplied out over a table's columns. It has learnt nothing from their values.</summary>
/// <param name="Text">The formula as it was given.</param>
/// <param name="TargetFunction">What wraps the target, if anything.</param>
/// <param name="Variables">Their columns are places among the schema's.</param>
/// <param name="Terms">Each is a product of variables, whose places ascend.</param>
internal sealed record FormulaTerms(string Text, FormulaFunction? TargetFunction, Variable[] Variables, int[][] Terms)
{
    public bool NeedsDayIn(int column) =>
        Array.Exists(Variables, variable => variable.Column == column && variable.ReadsDay);

    /// <summary>For each variable, whether any product has it as a factor.</summary>
    public bool[] FindMultiplied() => FindVariablesIn(Terms.Where(term => term.Length > 1));

    /// <summary>For each variable, whether any of some terms has it as a factor.</summary>
    public bool[] FindVariablesIn(IEnumerable<int[]> terms)
    {
        bool[] isFactor = new bool[Variables.Length];
        foreach (int variable in terms.SelectMany(term => term))
            isFactor[variable] = true;
        return isFactor;
    }
}
