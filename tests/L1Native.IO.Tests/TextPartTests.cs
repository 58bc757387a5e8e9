namespace L1Native.IO.Tests;

/// <summary>The small parts under the readers of text, each on its own.</summary>
public class TextPartTests
{
    [Theory]
    [InlineData("1,234,567.5", "1234567.5")]
    [InlineData("12,34,567", "1234567")]
    [InlineData("1'234", "1234")]
    [InlineData("12,34", "12,34")]
    [InlineData("12 34 567", "12 34 567")]
    [InlineData("0,123", "0,123")]
    [InlineData("1234,567", "1234,567")]
    public void OnlyWellFormedGroupsLoseTheirSeparators(string text, string expected)
    {
        char[] characters = text.ToCharArray();
        int length = DigitGroups.RemoveSeparators(characters, NumberFormat.Point);
        Assert.Equal(expected, new string(characters, 0, length));
    }

    [Theory]
    [InlineData("a\nb\n", 2)]
    [InlineData("a\r\nb\rc", 3)]
    public void LinesAreCountedHoweverTheyEnd(string text, long lines)
    {
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(text)) { Position = 1 };
        Assert.Equal(new TextSize(lines, text.Length), TextSize.Measure(stream, origin: 0));
        Assert.Equal(1, stream.Position);
    }

    [Fact]
    public void ALineEndAcrossTwoBlocksCountsOnce()
    {
        // Every CR is at an odd place, so one is the last byte of each block.
        const int Lines = 300_000;
        string text = "a" + string.Concat(Enumerable.Repeat("\r\n", Lines));
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(text));
        Assert.Equal(Lines, TextSize.Measure(stream, origin: 0).Lines);
    }

    [Fact]
    public void TheHeadOfALongTextEndsWithAWholeLine()
    {
        var context = new ReadContext("a.csv", new ReadOptions(), Purpose.Training);
        using var reader = new StringReader(string.Concat(Enumerable.Repeat("12,34\n", 100_000)));

        TextHead head = TextHead.Read(context, reader);

        Assert.False(head.IsAll);
        Assert.EndsWith("12,34\n", head.WholeLines);
        Assert.True(head.Text.Length > head.WholeLines.Length);
    }
}
