namespace L1Native.IO;

/// <summary>Recognises numbers that name columns: pandas' 0, 1, 2, or years and wavelengths in order.</summary>
internal static class NumberedHeader
{
    /// <summary>So many numbers are seldom in order by chance, whatever their values.</summary>
    private const int LongRun = 8;

    /// <summary>Counting from 1 needs so many numbers, because 1, 2 is common in data.</summary>
    private const int ShortestCountFromOne = 3;

    /// <summary>Integers from here up, in order, pass for years or wavelengths.</summary>
    private const int LeastLargeName = 100;

    private const int FirstYear = 1900;
    private const int LastYear = 2100;

    // The fewest names that stand out from fractions below them, and from rows that are merely not like names.
    private const int FewestOverFractions = 3;
    private const int FewestOverUnordered = 5;

    /// <summary>Whether a row has integers that look like names, and also stands out from the rows below it.</summary>
    public static bool IsAt(int index, List<SampleRow> rows, ColumnProfile profile, DataSchema? saved)
    {
        SampleRow row = rows[index];
        List<SampleRow> later = rows[(index + 1)..];
        if (later.Count == 0 || row.Has(CellKind.Missing))
            return false;

        double[] numbers = NumbersIn(row);
        if (!numbers.All(double.IsInteger) || !AreLikeNames(numbers))
            return false;

        if (CountsBesideIndex(row, numbers, profile))
            return true;

        // A model of a table knows its own names, so other numbers are a row that must not be lost.
        if (saved is { Columns.Count: > 0 })
            return false;

        double[] below = NumbersIn(later[0]);
        return (saved is null && IsPandasDefault(row, later))
            || AreYearsOverOthers(numbers, below)
            || AreIntegersOverFractions(numbers, below)
            || IsOnlyRowLikeNames(numbers, later);
    }

    public static bool HasNumbersLikeNames(SampleRow row) => AreLikeNames(NumbersIn(row));

    /// <summary>Numbers look like names if they are in order, and are many, or count up, or are large.</summary>
    private static bool AreLikeNames(double[] numbers)
    {
        if (numbers.Length == 0)
            return false;

        double[] steps = [.. numbers.Skip(1).Select((number, previous) => number - numbers[previous])];
        bool areInOrder = steps.All(step => step > 0) || steps.All(step => step < 0);
        if (!areInOrder)
            return false;

        bool startsCount = numbers[0] == 0 || (numbers[0] == 1 && numbers.Length >= ShortestCountFromOne);
        bool countUp = startsCount && steps.All(step => step == 1);
        bool areLarge = numbers.Length > 1 && numbers.All(IsLargeInteger);
        return numbers.Length >= LongRun || countUp || areLarge;
    }

    /// <summary>Pandas leaves the cell over its index empty, and numbers the other columns from 0.</summary>
    private static bool CountsBesideIndex(SampleRow row, double[] numbers, ColumnProfile profile) =>
        row.Kinds[0] == CellKind.Empty && profile.Kinds[0] != CellKind.Empty && numbers[0] == 0;

    /// <summary>
    /// Exactly 0, 1, 2 and so on, which no other row repeats. Two such names must stand over fractions.
    /// </summary>
    private static bool IsPandasDefault(SampleRow row, List<SampleRow> later)
    {
        if (!CountsFromZero(row) || later.Exists(CountsFromZero))
            return false;
        return row.Width >= ShortestCountFromOne || (row.Width > 1 && later.TrueForAll(HasOnlyFractions));
    }

    private static bool CountsFromZero(SampleRow row) =>
        row.Cells.Index().All(cell => cell.Item == Wording.Number(cell.Index));

    private static bool HasOnlyFractions(SampleRow row) => row.Cells.All(cell => cell.AsSpan().ContainsAny('.', ','));

    private static bool AreYearsOverOthers(double[] numbers, double[] below) =>
        numbers.All(IsYear) && !below.Any(IsYear);

    private static bool AreIntegersOverFractions(double[] numbers, double[] below) =>
        numbers.Length >= FewestOverFractions && 2 * below.Count(double.IsInteger) < below.Length;

    private static bool IsOnlyRowLikeNames(double[] numbers, List<SampleRow> later) =>
        numbers.Length >= FewestOverUnordered && !later.Exists(HasNumbersLikeNames);

    private static bool IsLargeInteger(double number) => number >= LeastLargeName && double.IsInteger(number);

    private static bool IsYear(double number) => number is >= FirstYear and <= LastYear;

    private static double[] NumbersIn(SampleRow row) => [.. row.CellsOf(CellKind.Number).Select(ValueOf)];

    private static double ValueOf(string cell) => NumberFormat.TryParseInAnyFormat(cell, out double value) ? value : 0;
}
