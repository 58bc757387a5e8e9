namespace L1Native.IO;

/// <summary>Why a column of text does not hold categories, and the code of a text that shows it.</summary>
internal sealed record CategoryMisfit(int Code, string Cause);

/// <summary>The rules that tell categories from other text. They judge the values of one column's kept rows.</summary>
internal sealed class CategoryRules
{
    /// <summary>A few measures, such as 36 months and 60 months, are fair categories.</summary>
    private const int MostMeasuresAsCategories = 8;

    /// <summary>In fewer rows, true categories may well all differ.</summary>
    private const int FewestRowsAllDifferent = 5;

    /// <summary>Up to this many texts, it is no sign of identifiers that they seldom repeat.</summary>
    private const int MostRareCategories = 20;

    private readonly ValueColumn column;
    private readonly Purpose purpose;
    private readonly int rows;

    /// <summary>The number of rows that hold each text, by its code.</summary>
    private readonly int[] counts;

    /// <summary>The codes of the texts that occur, in the order of the file.</summary>
    private readonly int[] codes;

    public CategoryRules(ValueColumn column, RowFilter filter, Purpose purpose)
    {
        this.column = column;
        this.purpose = purpose;
        counts = column.Counts(filter);
        for (int code = 0; code < counts.Length; code++)
        {
            if (column.Texts[code] == Imputation.MissingCategory || CellText.IsMissing(column.Texts[code]))
                counts[code] = 0;
        }

        rows = counts.Sum();
        codes = [.. Enumerable.Range(0, counts.Length).Where(code => counts[code] > 0)];
    }

    /// <summary>The first rule that speaks against categories, or null.</summary>
    public CategoryMisfit? FindMisfit() =>
        rows == 0 ? null : AsNumbers() ?? AsDates() ?? AsQuantities() ?? AsIdentifiers();

    private CategoryMisfit? AsNumbers()
    {
        if (ExampleIfHalfMatch(text => NumberFormat.IsNumberInAnyFormat(text)) is not { } number)
            return null;

        foreach (int code in codes)
        {
            if (!NumberFormat.IsNumberInAnyFormat(column.Texts[code]))
                return Misfit(code, "is not a number, as most of the column is.");
        }

        return Misfit(number, "is a number in a column that starts with text.");
    }

    private CategoryMisfit? AsDates()
    {
        int? date = ExampleIfHalfMatch(TextShapes.Date.IsMatch);
        return date is null ? null : Misfit(date.Value, "looks like a date or a time.");
    }

    private CategoryMisfit? AsQuantities()
    {
        int? quantity = ExampleIfHalfMatch(TextShapes.Amount.IsMatch);
        int measures = codes.Count(code => TextShapes.Measure.IsMatch(column.Texts[code]));
        if (quantity is null && measures > MostMeasuresAsCategories)
            quantity = ExampleIfHalfMatch(TextShapes.Measure.IsMatch);

        if (quantity is null)
            return null;
        return Misfit(quantity.Value, "is a number with a unit or a symbol. To use the numbers, save them plain.");
    }

    private CategoryMisfit? AsIdentifiers()
    {
        // A shard may hold so few of the rows that its categories all differ.
        bool allDiffer = codes.Length == rows && rows >= FewestRowsAllDifferent && purpose != Purpose.Shard;
        bool seldomRepeat = codes.Length > MostRareCategories && 2 * codes.Length > rows;
        if (!allDiffer && !seldomRepeat)
            return null;

        string reason = Invariant(
            $"looks like an identifier: there are {codes.Length} different texts in {rows} rows."
        );
        return Misfit(codes[0], reason);
    }

    /// <summary>The code of the first text that matches, if at least half of the rows match; else null.</summary>
    private int? ExampleIfHalfMatch(Func<string, bool> matches)
    {
        int? example = null;
        long matchingRows = 0;
        foreach (int code in codes)
        {
            if (!matches(column.Texts[code]))
                continue;

            example ??= code;
            matchingRows += counts[code];
        }

        return 2 * matchingRows >= rows ? example : null;
    }

    private CategoryMisfit Misfit(int code, string reason) =>
        new(code, $"{Wording.Quote(column.Texts[code])} {reason}");
}
