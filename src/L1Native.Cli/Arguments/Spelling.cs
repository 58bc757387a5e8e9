namespace L1Native.Cli;

/// <summary>Guesses which name was meant. One slip of the finger leaves a word's start and end as they were.</summary>
internal static class Spelling
{
    /// <summary>All options share their two dashes, so a likeness takes one character more.</summary>
    private const int LeastShared = 3;

    /// <summary>A swap of two neighbours is the slip that disturbs the most characters.</summary>
    private const int MostDisturbed = 2;

    /// <summary>The name that is most like the word, or null if none is like it.</summary>
    public static string? Nearest(string word, IEnumerable<string> names) =>
        names.Where(name => IsAlike(name, word)).MinBy(name => Unshared(name, word));

    private static bool IsAlike(string name, string word)
    {
        int shorter = Math.Min(name.Length, word.Length);
        return SharedEnds(name, word) >= Math.Max(LeastShared, shorter - MostDisturbed);
    }

    private static int Unshared(string name, string word) => name.Length + word.Length - 2 * SharedEnds(name, word);

    /// <summary>The length of the common start plus that of the common end, which do not overlap.</summary>
    private static int SharedEnds(string name, string word)
    {
        int shorter = Math.Min(name.Length, word.Length);
        int start = name.AsSpan().CommonPrefixLength(word);
        int end = 0;
        while (start + end < shorter && name[^(end + 1)] == word[^(end + 1)])
            end++;
        return start + end;
    }
}
