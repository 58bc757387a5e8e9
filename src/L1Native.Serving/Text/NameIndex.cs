using Lookup = System.Collections.Generic.Dictionary<string, int>.AlternateLookup<System.ReadOnlySpan<char>>;

namespace L1Native.IO;

/// <summary>Finds a name exactly, or else the only one that differs just in case, or just in spacing.</summary>
internal sealed class NameIndex(IReadOnlyList<string> names, bool looseMatches = true)
{
    private const int NoSingleMatch = -1;

    // Each index is built when it is first needed, because most names match exactly. Threads that race make equal ones.
    private Dictionary<string, int>? exact;
    private Dictionary<string, int>? anyCase;
    private Dictionary<string, int>? loose;

    private Lookup Exact => BySpan(exact ??= IndexBy(text => text, StringComparer.Ordinal));

    private Lookup AnyCase => BySpan(anyCase ??= IndexBy(text => text, StringComparer.OrdinalIgnoreCase));

    /// <summary>The name's place, or -1 if no name matches or several match equally well.</summary>
    public int Find(ReadOnlySpan<char> name)
    {
        if (Exact.TryGetValue(name, out int place) || AnyCase.TryGetValue(name, out place))
            return place;

        if (!looseMatches)
            return NoSingleMatch;
        loose ??= IndexBy(Names.Loose, StringComparer.Ordinal);
        return loose.TryGetValue(Names.Loose(name.ToString()), out place) ? place : NoSingleMatch;
    }

    private static Lookup BySpan(Dictionary<string, int> index) => index.GetAlternateLookup<ReadOnlySpan<char>>();

    private Dictionary<string, int> IndexBy(Func<string, string> keyOf, StringComparer comparer)
    {
        var index = new Dictionary<string, int>(names.Count, comparer);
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
