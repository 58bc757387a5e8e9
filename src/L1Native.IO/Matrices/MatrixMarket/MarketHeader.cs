namespace L1Native.IO;

/// <summary>The banner and the size line of a Matrix Market file.</summary>
/// <param name="Banner">What kind of matrix it is.</param>
/// <param name="Rows">The number of rows.</param>
/// <param name="Columns">The number of columns.</param>
/// <param name="Entries">The number of entries that the file must list.</param>
/// <param name="Line">The size line's number.</param>
internal sealed record MarketHeader(MarketBanner Banner, int Rows, int Columns, long Entries, long Line)
{
    /// <summary>More words than a valid line has. A huge line is not split any further.</summary>
    private const int MostWords = 7;

    /// <summary>Whether a line is neither blank nor a comment.</summary>
    public static bool IsData(ReadOnlySpan<char> line) => CellText.Trim(line) is [not '%', ..];

    public static MarketHeader Read(ReadContext context, string head)
    {
        var lines = new LineReader(head, 1);
        string[] bannerWords = NextWords(ref lines, line => !CellText.Trim(line).IsEmpty);
        var banner = MarketBanner.Parse(context, bannerWords, lines.Number);

        string[] sizeWords = NextWords(ref lines, IsData);
        long[] sizes = ParseSizes(context, banner.Layout, sizeWords, lines.Number);
        return FromSizes(context, banner, sizes, lines.Number);
    }

    /// <summary>The words of the next wanted line, in lower case. There are none at the end of the text.</summary>
    private static string[] NextWords(ref LineReader lines, Func<ReadOnlySpan<char>, bool> isWanted)
    {
        while (lines.Next(out ReadOnlySpan<char> line))
        {
            if (!isWanted(line))
                continue;
            string text = CellText.Trim(line).ToString().ToLowerInvariant();
            return text.Split([' ', '\t'], MostWords, StringSplitOptions.RemoveEmptyEntries);
        }

        return [];
    }

    private static long[] ParseSizes(ReadContext context, MarketLayout layout, string[] words, long line)
    {
        long[] sizes = Array.ConvertAll(words, word => LineReader.TryParseCount(word, out long size) ? size : -1);
        bool isCoordinate = layout == MarketLayout.Coordinate;
        bool hasEverySize = isCoordinate ? sizes is [_, _, _] : sizes is [_, _];
        if (hasEverySize && !sizes.Contains(-1))
            return sizes;

        string expected = isCoordinate ? "rows, columns and entries" : "rows and columns";
        throw context.Fault($"expected the numbers of {expected}.", line);
    }

    private static MarketHeader FromSizes(ReadContext context, MarketBanner banner, long[] sizes, long line)
    {
        long rows = sizes[0];
        long columns = sizes[1];
        if (banner.Symmetry != MarketSymmetry.General && rows != columns)
        {
            string cause = Invariant($"a {banner.SymmetryName} matrix must be square, but this is {rows} x {columns}.");
            throw context.Fault(cause, line);
        }

        // The product is taken in doubles, so that an absurd shape cannot overflow.
        bool isCoordinate = banner.Layout == MarketLayout.Coordinate;
        long stored = isCoordinate ? sizes[2] : (long)((double)rows * columns);
        context.RequirePlausibleShape(rows, columns, stored, line);

        long listed = isCoordinate ? sizes[2] : EntriesOfArray(banner.Symmetry, rows, columns);
        return new MarketHeader(banner, (int)rows, (int)columns, listed, line);
    }

    /// <summary>A symmetric array lists its lower triangle, and a skew-symmetric one leaves out the diagonal.</summary>
    private static long EntriesOfArray(MarketSymmetry symmetry, long rows, long columns) =>
        symmetry switch
        {
            MarketSymmetry.Symmetric => rows * (rows + 1) / 2,
            MarketSymmetry.SkewSymmetric => rows * (rows - 1) / 2,
            _ => rows * columns,
        };
}
