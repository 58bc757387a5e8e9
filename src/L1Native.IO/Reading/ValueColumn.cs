using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>
/// One value for each row, kept apart from the matrix: a target, weights, offsets, folds or a column of categories.
/// NaN is a missing value. In a column of text, each value is the code of a distinct text.
/// </summary>
internal sealed class ValueColumn(ReadContext context, string? name, bool isText, LineMap? lines)
{
    private readonly Dictionary<string, int> codes = [];
    private readonly List<string> texts = [];
    private readonly Pile<double> pile = new();
    private readonly HashSet<string> spellings = [];
    private readonly Dictionary<int, string> firstSpellingOfClass = [];
    private double[]? values;

    /// <summary>For each value, its row in this column's own file. Null unless the values were rearranged.</summary>
    private int[]? ownRows;

    public string? Name => name;

    public bool IsText => isText;

    /// <summary>The distinct texts, by code.</summary>
    public IReadOnlyList<string> Texts => texts;

    /// <summary>The cells of a column of categories that are not in the form of their category, in order.</summary>
    public string[] Spellings => [.. spellings.Order(StringComparer.Ordinal)];

    /// <summary>
    /// The first two cells, such as 1.1 and 1.10, that became one class though they may be two codes.
    /// </summary>
    public string[]? MergedSpellings { get; private set; }

    /// <summary>Whether there were too many texts to tell apart, so that the codes mean nothing.</summary>
    public bool HasOverflowed { get; private set; }

    /// <summary>All values. None can be added afterwards.</summary>
    public double[] Values => values ??= pile.DrainToArray();

    /// <summary>A finished column that takes over the array.</summary>
    public static ValueColumn OfNumbers(ReadContext context, double[] numbers) =>
        new(context, name: null, isText: false, lines: null) { values = numbers };

    /// <summary>A finished column in which each distinct number is a label.</summary>
    public static ValueColumn OfLabels(ReadContext context, ReadOnlySpan<double> numbers)
    {
        var column = new ValueColumn(context, name: null, isText: true, lines: null);
        var codeOfNumber = new Dictionary<double, int>();
        double[] labels = numbers.ToArray();
        foreach (ref double label in labels.AsSpan())
        {
            if (double.IsNaN(label))
                continue;
            if (!codeOfNumber.TryGetValue(label, out int code))
            {
                code = column.CodeOfLabel(Wording.Number(label));
                codeOfNumber[label] = code;
            }

            label = code;
        }

        column.values = labels;
        if (codeOfNumber.Keys.Any(label => Math.Abs(label) >= Limits.ExactIntegers))
            context.Note(
                "Labels were read to 16 digits, so longer ones may have merged. A text file keeps them apart."
            );
        return column;
    }

    public void Add(List<double> numbers) => pile.Add(CollectionsMarshal.AsSpan(numbers));

    public void Add(ReadOnlySpan<double> numbers) => pile.Add(numbers);

    /// <summary>The code of a cell that holds a label.</summary>
    public int CodeOfLabel(string text, NumberFormat format)
    {
        int code = CodeOfLabel(format.Label(text));
        if (!context.Options.TargetIsClasses)
            return code;

        string spelling = CellText.Category(text).TrimStart('+');
        if (!firstSpellingOfClass.TryAdd(code, spelling) && firstSpellingOfClass[code] != spelling)
            MergedSpellings ??= [firstSpellingOfClass[code], spelling];
        return code;
    }

    /// <summary>Remembers how a cell was spelt, because an exported graph can only look up whole texts.</summary>
    public void Meet(string spelling, string meaning)
    {
        if (spelling != meaning && spellings.Count < Limits.Categories)
            spellings.Add(spelling);
    }

    /// <summary>The code of a label. Proportions may be as many as they like, and other labels may not.</summary>
    public int CodeOfLabel(string label)
    {
        if (texts.Count < Limits.Categories || codes.ContainsKey(label) || TargetLabels.IsProportion(label))
            return CodeWithoutLimit(label);

        string cause = Invariant(
            $"it has more than {Limits.Categories} different values, such as {Wording.Quote(label)}"
        );
        throw context.Fault($"{cause}: too many for labels.", column: name);
    }

    /// <summary>The code of a category. One too many sets <see cref="HasOverflowed"/>.</summary>
    /// <param name="text">The cell's text.</param>
    /// <param name="spelling">The same, as other programs would hand it on.</param>
    public int CodeOfCategory(string text, string spelling)
    {
        text = CellText.Category(text);
        Meet(spelling, text);
        HasOverflowed = HasOverflowed || (texts.Count >= Limits.Categories && !codes.ContainsKey(text));
        return HasOverflowed ? 0 : CodeWithoutLimit(text);
    }

    public List<int> GapRows()
    {
        var rows = new List<int>();
        double[] all = Values;
        for (int row = 0; row < all.Length; row++)
        {
            if (double.IsNaN(all[row]))
                rows.Add(row);
        }

        return rows;
    }

    /// <summary>Makes a category of the missing values, if there are any.</summary>
    public void CodeGapsAs(string text)
    {
        foreach (int row in GapRows())
            Values[row] = CodeWithoutLimit(text);
    }

    /// <summary>Keeps only the first rows.</summary>
    public void Truncate(int rows) => values = Values[..rows];

    /// <summary>Gives each row the value at its entry, or a gap at <see cref="RowAlignment.NoEntry"/>.</summary>
    public void Rearrange(int[] entries)
    {
        double[] own = Values;
        values = Array.ConvertAll(entries, entry => entry == RowAlignment.NoEntry ? double.NaN : own[entry]);
        ownRows = entries;
    }

    /// <summary>How many kept rows hold each text.</summary>
    public int[] Counts(RowFilter filter)
    {
        int[] counts = new int[texts.Count];
        double[] all = Values;
        for (int row = 0; row < all.Length; row++)
        {
            if (filter.Keeps(row) && !double.IsNaN(all[row]))
                counts[(int)all[row]]++;
        }

        return counts;
    }

    /// <summary>The distinct texts of the kept rows, as they first occur.</summary>
    public string[] TextsKept(RowFilter filter)
    {
        int[] counts = Counts(filter);
        return [.. texts.Where((_, code) => counts[code] > 0)];
    }

    /// <summary>The distinct texts of the kept rows, in order.</summary>
    public string[] Levels(RowFilter filter) => Names.Sorted(TextsKept(filter));

    /// <summary>
    /// The kept rows' numbers, or the places of their texts among <paramref name="levels"/>. It uses up the column.
    /// </summary>
    public double[] Finish(RowFilter filter, IReadOnlyList<string> levels) =>
        isText ? Decode(filter, Array.ConvertAll(PlacesAmong(levels), place => (double)place)) : Kept(filter);

    /// <summary>The number that each kept row's code stands for. It uses up the column.</summary>
    public double[] Decode(RowFilter filter, double[] numberOfCode)
    {
        double[] kept = Kept(filter);
        for (int i = 0; i < kept.Length; i++)
            kept[i] = double.IsNaN(kept[i]) ? kept[i] : numberOfCode[(int)kept[i]];
        return kept;
    }

    /// <summary>For each code, the place of its text among <paramref name="levels"/>, or -1.</summary>
    public int[] PlacesAmong(IReadOnlyList<string> levels)
    {
        var index = new CategoryIndex(levels);
        return [.. texts.Select(text => index.Find(text))];
    }

    /// <summary>Names a row by its line where there is one.</summary>
    public string Place(int row) => Wording.Place(lines, OwnRow(row));

    public DataFileException Fault(int row, string cause) => context.FaultInRow(lines, OwnRow(row), name, cause);

    private int OwnRow(int row) => ownRows?[row] ?? row;

    private double[] Kept(RowFilter filter) =>
        filter.Dropped == 0 ? Values : [.. Values.Where((_, row) => filter.Keeps(row))];

    private int CodeWithoutLimit(string text)
    {
        if (codes.TryGetValue(text, out int code))
            return code;

        code = texts.Count;
        codes[text] = code;
        texts.Add(text);
        return code;
    }
}
