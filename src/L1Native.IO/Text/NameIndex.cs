namespace L1Native.IO;

/// <summary>Finds a name exactly, or else the only one that differs just in case, or just in spacing.</summary>
internal sealed class NameIndex(IReadOnlyList<string> names, bool looseMatches = true)
{
    private const int NoSingleMatch = -1;

    // Each index is built when it is first needed, because most names match exactly.
    private Dictionary<string, int>? exact;
    private Dictionary<string, int>? anyCase;
    private Dictionary<string, int>? loose;

    /// <summary>The name's place, or -1 if no name matches or several match equally well.</summary>
    public int Find(string name)
    {
        exact ??= IndexBy(text => text);
        if (exact.TryGetValue(name, out int place))
            return place;

        anyCase ??= IndexBy(text => text.ToUpperInvariant());
        if (anyCase.TryGetValue(name.ToUpperInvariant(), out place))
            return place;

        if (!looseMatches)
            return NoSingleMatch;
        loose ??= IndexBy(Names.Loose);
        return loose.TryGetValue(Names.Loose(name), out place) ? place : NoSingleMatch;
    }

    private Dictionary<string, int> IndexBy(Func<string, string> keyOf)
    {
        var index = new Dictionary<string, int>(names.Count);
        for (int place = 0; place < names.Count; place++)
        {
            if (names[place].Length == 0)
                continue;

            string key = keyOf(names[place]);
            bool isFirst = index.TryAdd(key, place);
            if (!isFirst)
                index[key] = NoSingleMatch;
        }

        return index;
    }
}
