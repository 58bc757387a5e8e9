namespace L1Native.IO;

/// <summary>The look of a libsvm line: <c>label qid:3 index:value index:value # comment</c>.</summary>
internal static class LibsvmSyntax
{
    /// <summary>So many pairs settle the format, and no more are looked at.</summary>
    private const int ConclusivePairs = 100;

    /// <summary>After so many pairs, another word is taken for a mistake in libsvm, not for a table's cell.</summary>
    private const int ConvincingPairs = 3;

    /// <summary>Whether the first lines have pairs, and nothing else after their first word.</summary>
    public static bool Resembles(ReadOnlySpan<char> head)
    {
        int pairs = 0;
        var lines = new LineReader(head, 1);
        while (lines.Next(out ReadOnlySpan<char> line))
        {
            ReadOnlySpan<char> rest = WithoutComment(line);
            _ = LineReader.NextWord(ref rest);
            for (var word = LineReader.NextWord(ref rest); !word.IsEmpty; word = LineReader.NextWord(ref rest))
            {
                if (!IsPair(word))
                    return pairs >= ConvincingPairs;

                pairs++;
                if (pairs == ConclusivePairs)
                    return true;
            }
        }

        return pairs > 0;
    }

    public static ReadOnlySpan<char> WithoutComment(ReadOnlySpan<char> line)
    {
        int hash = line.IndexOf('#');
        return hash < 0 ? line : line[..hash];
    }

    private static bool IsPair(ReadOnlySpan<char> word)
    {
        int colon = word.IndexOf(':');
        if (colon <= 0)
            return false;

        ReadOnlySpan<char> key = word[..colon];
        bool isKey = key is "qid" || LineReader.TryParseCount(key, out _);
        return isKey && NumberFormat.Plain.TryParse(word[(colon + 1)..], out _);
    }
}
