using System.Text.RegularExpressions;

namespace L1Native.IO;

/// <summary>Refuses columns of text that are not categories: identifiers, dates, and numbers with something added. A fit on them would look fine and be wrong.</summary>
internal sealed partial class CategoryCheck(TableData data, RowFilter filter)
{
    private const int FewCategories = 8,
        ManyCategories = 20;

    private readonly ReadContext context = data.Context;

    public void Run()
    {
        var misfits = new List<(ValueColumn Column, int Code, string Cause)>();
        foreach (int index in data.Plan.Guessed)
        {
            ValueColumn column = data.Apart[data.Uses[index].Slot];
            int[] counts = column.Counts(filter);
            int[] codes = [.. Enumerable.Range(0, counts.Length).Where(code => counts[code] > 0)];
            if (codes.Length == 0)
                continue;
            if (Misfit(column, counts, codes) is var (code, cause))
                misfits.Add((column, code, cause));
            else
                Describe(column, [.. codes.Select(code => column.Texts[code])]);
        }

        if (misfits.Count == 0)
            return;
        (ValueColumn first, int firstCode, string firstCause) = misfits[0];
        string[] others = [.. misfits.Skip(1).Select(misfit => misfit.Column.Name!)];
        throw first.Fault(
            Array.IndexOf(first.Values, firstCode),
            $"{firstCause} Leave the column out with {Wording.Option("--ignore", first.Name!)}, or code it with {Wording.Option("--categorical", first.Name!)}."
                + (others.Length == 0 ? "" : $" The same choice is needed for {Wording.List(others)}.")
        );
    }

    [GeneratedRegex(
        @"^(\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{1,4}|\d{1,2}:\d\d|(19|20)\d\d([-/]\d\d?$|\d{4}T|年)|\d\d?/(19|20)\d\d$"
            + @"|(\w{3,9},? )?(\d\d?(st|nd|rd|th|\.)?[- /]?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?[- /]?\d)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Date { get; }

    /// <summary>Money, percentages, accountants' negatives, and decimals with a unit: never the names of categories.</summary>
    [GeneratedRegex(
        @"^([-(]?\p{Sc} ?-?\d[\d., ]{0,30}\)?|-?\d[\d., ]{0,30}(\p{Sc}|%|-)|\(\d[\d., ]{0,30}\)|-?\d{1,30}[.,]\d{1,30} ?[\p{L}°][\p{L}/²³]{0,7})$"
    )]
    private static partial Regex Amount { get; }

    /// <summary>A number with a unit or a bound. A few of them, as in 36 months and 60 months, are fair categories.</summary>
    [GeneratedRegex(@"^([<>~≤≥]=? ?|[A-Z]{3} )?-?\d[\d., ]{0,30}([\p{L}°""'][\p{L}/²³]{0,7})?$")]
    private static partial Regex Measure { get; }

    private (int Code, string Cause)? Misfit(ValueColumn column, int[] counts, int[] codes)
    {
        int? Most(Func<string, bool> matches) =>
            codes.Where(code => matches(column.Texts[code])).ToList() is var found
            && 2L * found.Sum(code => counts[code]) >= filter.Kept
                ? found[0]
                : null;
        (int, string) Because(int code, string reason) => (code, $"{Wording.Quote(column.Texts[code])} {reason}");

        if (
            Most(text => NumberFormat.IsNumberInAnyFormat(text)) is not null
            && Array.FindIndex(codes, code => !NumberFormat.IsNumberInAnyFormat(column.Texts[code])) is int k
        )
        {
            return Because(
                codes[Math.Max(k, 0)],
                k < 0 ? "is a number in a column that starts with text." : "is not a number, as most of the column is."
            );
        }

        if (Most(Date.IsMatch) is { } date)
            return Because(date, "looks like a date or a time.");
        if ((Most(Amount.IsMatch) ?? (codes.Length > FewCategories ? Most(Measure.IsMatch) : null)) is { } amount)
        {
            return Because(amount, "is a number with a unit or a symbol. To use the numbers, save them plain.");
        }

        bool allDiffer = codes.Length == filter.Kept && codes.Length >= 5 && context.Purpose != Purpose.Shard;
        return allDiffer || (codes.Length > ManyCategories && 2 * codes.Length > filter.Kept)
            ? Because(
                codes[0],
                Invariant($"looks like an identifier: there are {codes.Length} different texts in {filter.Kept} rows.")
            )
            : null;
    }

    private void Describe(ValueColumn column, string[] texts)
    {
        context.Note(
            $"{Wording.Quote(column.Name)} was coded as {texts.Length} {(texts.Length == 1 ? "category" : "categories")}: {Wording.List(Names.Sorted(texts))}."
        );
        if (texts.GroupBy(Names.Loose).FirstOrDefault(group => group.Count() > 1) is { } alike)
        {
            context.Note(
                $"In {Wording.Quote(column.Name)}, {Wording.List([.. alike])} are separate categories. If they are one, spell them alike."
            );
        }
    }
}
