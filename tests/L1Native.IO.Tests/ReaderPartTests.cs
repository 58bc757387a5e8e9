namespace L1Native.IO.Tests;

/// <summary>The small types that the readers of matrices and shards are made of.</summary>
public sealed class ReaderPartTests
{
    [Fact]
    public void AnArrayListsWhatItsSymmetryLeavesOpen()
    {
        Assert.Equal([(0, 0), (1, 0), (2, 0), (0, 1)], FirstPlaces(MarketSymmetry.General, 4));
        Assert.Equal([(0, 0), (1, 0), (2, 0), (1, 1), (2, 1), (2, 2)], FirstPlaces(MarketSymmetry.Symmetric, 6));
        Assert.Equal([(1, 0), (2, 0), (2, 1)], FirstPlaces(MarketSymmetry.SkewSymmetric, 3));
    }

    [Fact]
    public void AnIndexRangeKeepsTheFirstLineOfEachExtreme()
    {
        var range = new LibsvmIndexRange();
        range.Include(lowest: 1, highest: 7, line: 1);
        Assert.Null(range.LineOfZero);

        var later = new LibsvmIndexRange();
        later.Include(lowest: 0, highest: 7, line: 2);
        later.Include(lowest: 0, highest: 3, line: 3);
        range.Include(later);

        Assert.Equal(7, range.Highest);
        Assert.Equal(1, range.LineOfHighest);
        Assert.Equal(2, range.LineOfZero);
    }

    [Theory]
    [InlineData("1 qid:3 2:0.5 # a remark", true)]
    [InlineData("1 1:1 2:1 3:1 mistake", true)]
    [InlineData("1 1:1 2:1 word", false)]
    [InlineData("1\n2\n", false)]
    public void LibsvmIsKnownByItsPairs(string head, bool resembles) =>
        Assert.Equal(resembles, LibsvmSyntax.Resembles(head));

    [Theory]
    [InlineData(7L, "age")]
    [InlineData(null, null)]
    public void AFaultReachesOtherRanksWithItsPlace(long? line, string? column)
    {
        var sent = new DataFileException("a.csv", "it is broken.", line, column);

        byte[] message = ShardMessage.OfFault(sent);

        Assert.True(ShardMessage.IsFault(message));
        Assert.False(ShardMessage.HasSchema(message));
        Assert.Equal(sent.Message, ShardMessage.ReadFault(message).Message);
    }

    private static List<(int Row, int Column)> FirstPlaces(MarketSymmetry symmetry, int count)
    {
        var cursor = new MarketArrayCursor(rows: 3, symmetry);
        List<(int Row, int Column)> places = [];
        for (int k = 0; k < count; k++)
        {
            places.Add((cursor.Row, cursor.Column));
            cursor.Advance();
        }

        return places;
    }
}
