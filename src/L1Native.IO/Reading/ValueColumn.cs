using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>
/// One value for each row, kept apart from the matrix: a target, weights, offsets, folds or a column of categories.
/// NaN is a missing value. In a column of text, the values number its distinct texts.
/// </summary>
internal sealed class ValueColumn(ReadContext context, string? name, bool isText, LineMap? lines)
{
    private readonly Dictionary<string, int> codes = [];
    private readonly List<string> texts = [];
    private readonly Pile<double> pile = new();
    private double[]? values;

    public string? Name => name;

    public bool IsText => isText;

    /// <summary>The distinct texts, by code.</summary>
    public IReadOnlyList<string> Texts => texts;

    /// <summary>All values. None can be added afterwards.</summary>
    public double[] Values => values ??= pile.ToArray();

    public static ValueColumn Of(ReadContext context, ReadOnlySpan<double> numbers, bool asLabels)
    {
        var column = new ValueColumn(context, null, asLabels, null);
        var known = new Dictionary<double, int>();
        double[] copy = numbers.ToArray();
        for (int i = 0; asLabels && i < copy.Length; i++)
        {
            if (double.IsNaN(copy[i]))
                continue;
            if (!known.TryGetValue(copy[i], out int code))
                known[copy[i]] = code = column.CodeOf(Wording.Number(copy[i]));
            copy[i] = code;
        }

        column.values = copy;
        return column;
    }

    public void Add(List<double> numbers) => pile.Add(CollectionsMarshal.AsSpan(numbers));

    public void Add(ReadOnlySpan<double> numbers) => pile.Add(numbers);

    public int CodeOf(string text)
    {
        if (codes.TryGetValue(text, out int code))
            return code;
        if (texts.Count == Limits.Categories)
        {
            throw context.Fault(
                Invariant(
                    $"it has more than {Limits.Categories} different values, such as {Wording.Quote(text)}: too many for categories or labels."
                )
                    + (
                        name is null
                            ? ""
                            : $" If it holds identifiers or dates, leave it out with {Wording.Option("--ignore", name)}."
                    ),
                column: name
            );
        }

        texts.Add(text);
        return codes[text] = texts.Count - 1;
    }

    /// <summary>How many kept rows hold each text.</summary>
    public int[] Counts(RowFilter filter)
    {
        int[] counts = new int[texts.Count];
        double[] all = Values;
        for (int row = 0; row < all.Length; row++)
        {
            if (filter.Keeps(row))
                counts[(int)all[row]]++;
        }

        return counts;
    }

    /// <summary>The distinct texts of the kept rows, in order.</summary>
    public string[] Levels(RowFilter filter)
    {
        int[] counts = Counts(filter);
        return Names.Sorted(texts.Where((_, code) => counts[code] > 0));
    }

    /// <summary>The kept rows' numbers, or the places of their texts among <paramref name="levels"/>.</summary>
    public double[] Finish(RowFilter filter, IReadOnlyList<string> levels)
    {
        double[] all = Values,
            kept = filter.Dropped == 0 ? all : [.. all.Where((_, row) => filter.Keeps(row))];
        if (!isText)
            return kept;
        int[] places = PlacesAmong(levels);
        for (int i = 0; i < kept.Length; i++)
            kept[i] = places[(int)kept[i]];
        return kept;
    }

    /// <summary>For each code, the place of its text among <paramref name="levels"/>, or -1.</summary>
    public int[] PlacesAmong(IReadOnlyList<string> levels)
    {
        var index = new NameIndex(levels, looseMatches: false);
        return [.. texts.Select(index.Find)];
    }

    /// <summary>Names a row by its line where there is one.</summary>
    public string Place(int row) => lines is null ? Invariant($"row {row + 1}") : Invariant($"line {lines[row]}");

    public DataFileException Fault(int row, string cause) =>
        lines is null
            ? context.Fault($"in {Place(row)}, {cause}", column: name)
            : context.Fault(cause, lines[row], name);
}
