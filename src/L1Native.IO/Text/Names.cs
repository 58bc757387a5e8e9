namespace L1Native.IO;

/// <summary>The order of categories and labels, and the forms in which names are compared.</summary>
internal static class Names
{
    /// <summary>Numbers first, by value; then text, regardless of case and of the machine's locale.</summary>
    public static string[] Sorted(IEnumerable<string> names)
    {
        string[] sorted = [.. names];
        Array.Sort(sorted, Compare);
        return sorted;
    }

    /// <summary>A name without case, spacing, or the differences that word processors and East Asian keyboards bring in.</summary>
    public static string Loose(string name) =>
        string.Concat(
            name.Select(c =>
                    c switch
                    {
                        '\u2018' or '\u2019' => '\'',
                        '\u2013' or '\u2014' => '-',
                        _ => CellText.HalfWidth(c),
                    }
                )
                .Where(c => !char.IsWhiteSpace(c) && c is not ('_' or '-' or '.'))
                .Select(char.ToUpperInvariant)
        );

    private static int Compare(string a, string b)
    {
        int order = ValueOf(a).CompareTo(ValueOf(b));
        if (order == 0)
            order = string.Compare(a, b, StringComparison.OrdinalIgnoreCase);
        return order != 0 ? order : string.CompareOrdinal(a, b);
    }

    private static double ValueOf(string name) =>
        NumberFormat.Plain.TryParsePlain(name, out double value) ? value : double.PositiveInfinity;
}

/// <summary>Finds a name exactly, or else the only one that differs just in case, or just in spacing.</summary>
internal sealed class NameIndex(IReadOnlyList<string> names, bool looseMatches = true)
{
    private Dictionary<string, int>? exact,
        anyCase,
        loose;

    /// <summary>The name's place, or -1.</summary>
    public int Find(string name)
    {
        if ((exact ??= Index(text => text)).TryGetValue(name, out int place))
            return place;
        if ((anyCase ??= Index(text => text.ToUpperInvariant())).TryGetValue(name.ToUpperInvariant(), out place))
            return place;
        return looseMatches && (loose ??= Index(Names.Loose)).TryGetValue(Names.Loose(name), out place) ? place : -1;
    }

    private Dictionary<string, int> Index(Func<string, string> key)
    {
        var index = new Dictionary<string, int>(names.Count);
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i].Length > 0 && !index.TryAdd(key(names[i]), i))
                index[key(names[i])] = -1;
        }

        return index;
    }
}
