namespace L1Native.IO;

/// <summary>Guesses a table's delimiter: it splits the first lines with each candidate, and scores the rows.</summary>
internal static class DelimiterSniffer
{
    /// <summary>Of two with the same score, the earlier wins.</summary>
    private const string UsualDelimiters = "\t;|, ";

    /// <summary>A table of one column has no delimiter. The last of these that the head lacks stands in.</summary>
    private const string StandIns = "^~;";

    /// <summary>Taken when no candidate gives a table.</summary>
    private const char DefaultDelimiter = ',';

    // Each candidate splits the head again, so its sample is small.
    private const int SampleRows = 100;
    private const int SampleCells = 2000;

    /// <summary>Spaces also pad other delimiters, which should win when both split the rows alike.</summary>
    private const double SpaceWeight = 0.9;

    /// <summary>Alone on each line, 1,5 is one number where one column is expected, and else two numbers.</summary>
    private const double UnexpectedOneColumnWeight = 0.4;

    /// <summary>The delimiter that a first line such as <c>sep=;</c> gives to Excel.</summary>
    public static char? Declared(string head)
    {
        new LineReader(head, firstLine: 1).Next(out ReadOnlySpan<char> line);
        if (line.Trim('"') is not ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', char delimiter])
            return null;
        return UsualDelimiters.Contains(delimiter) ? delimiter : null;
    }

    public static char Sniff(ReadContext context, TextSource text)
    {
        char? given = context.Options.Delimiter ?? Declared(text.Head);
        if (given is not null)
            return given.Value;

        if (IsOneColumnOfDates(context, text.Head) && FindStandIn(text.Head) is char standIn)
            return standIn;

        List<Candidate> candidates = FindCandidates(context, text.Head);
        if (candidates.Count == 1)
            return candidates[0].Delimiter;

        char best = DefaultDelimiter;
        double bestScore = 0;
        foreach (Candidate candidate in candidates)
        {
            double score = Score(context, text, candidate) * candidate.Weight;
            if (score > bestScore)
            {
                best = candidate.Delimiter;
                bestScore = score;
            }
        }

        return best;
    }

    /// <summary>The usual delimiters that occur in the head, and a stand-in if there may be just one column.</summary>
    private static List<Candidate> FindCandidates(ReadContext context, string head)
    {
        var candidates = new List<Candidate>();
        foreach (char delimiter in UsualDelimiters)
        {
            if (head.Contains(delimiter))
                candidates.Add(new Candidate(delimiter, Weight: delimiter == ' ' ? SpaceWeight : 1, FewestColumns: 2));
        }

        bool tryOneColumn = MayBeOneColumn(context) || candidates.Count == 0;
        if (tryOneColumn && FindStandIn(head) is { } standIn)
        {
            double weight = context.IsOneColumn ? 1 : UnexpectedOneColumnWeight;
            candidates.Add(new Candidate(standIn, weight, FewestColumns: 1));
        }

        return candidates;
    }

    /// <summary>The spaces and commas in dates would split them well, so the header must tell.</summary>
    private static bool IsOneColumnOfDates(ReadContext context, string head)
    {
        new LineReader(head, firstLine: 1).Next(out ReadOnlySpan<char> line);
        string name = CellText.Name(CellText.Unescape(CellText.Content(line)));
        return context.NeededColumns() is [{ DateOrders: not null } dates]
            && new NameIndex([dates.Name]).Find(name) == 0;
    }

    private static bool MayBeOneColumn(ReadContext context)
    {
        if (context.HoldsTarget)
            return false;
        if (context.Saved is not { } saved)
            return true;

        int columnsNeeded = saved.Columns.Count > 0 ? context.NeededColumns().Count : saved.PlainFeatureCount;
        return columnsNeeded <= 1;
    }

    private static char? FindStandIn(string head)
    {
        for (int k = StandIns.Length - 1; k >= 0; k--)
        {
            if (!head.Contains(StandIns[k]))
                return StandIns[k];
        }

        return null;
    }

    private static double Score(ReadContext context, TextSource text, Candidate candidate)
    {
        var records = new Records(candidate.Delimiter);
        List<SampleRow> rows = new RowSampler(SampleRows, SampleCells).Sample(context, text, records);
        rows.RemoveAll(row => row.IsSurelyComment(records));

        int width = SampleRow.UsualWidth(SampleRow.LaterHalf(rows));
        return width < candidate.FewestColumns ? 0 : DelimiterScore.Of(rows, width, records);
    }

    /// <summary>A delimiter to try, the factor on its score, and the fewest columns that it must give.</summary>
    private sealed record Candidate(char Delimiter, double Weight, int FewestColumns);
}
