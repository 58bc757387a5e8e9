namespace L1Native.Cli.Tests;

/// <summary>The small rules behind messages and summaries.</summary>
public sealed class WordingTests
{
    [Theory]
    [InlineData("--lamda", "--lambda")]
    [InlineData("--lambda-raito", "--lambda-ratio")]
    [InlineData("--jsno", "--json")]
    [InlineData("--x", null)]
    [InlineData("--verbose", null)]
    public void OnlyALikelySlipGetsASuggestion(string word, string? expected) =>
        Assert.Equal(expected, Spelling.Nearest(word, ["--lambda-ratio", "--lambda", "--json"]));

    [Theory]
    [InlineData(999, "999 B")]
    [InlineData(999_499, "999 kB")]
    [InlineData(999_500, "1 MB")]
    public void ASizeTakesTheNextUnitBeforeItRoundsToAThousand(double bytes, string expected) =>
        Assert.Equal(expected, Words.Size(bytes));

    [Fact]
    public void ALongNameKeepsBothItsEnds()
    {
        string name = new string('a', 40) + new string('z', 40);
        Assert.Equal(new string('a', 23) + ".." + new string('z', 23), Words.Name(name));
    }

    [Fact]
    public void ATableAlignsByTheCellsOfATerminal()
    {
        var table = TextTable.WithHeadings(Column.Left("Name"), Column.Right("Value"));
        table.Add("\u6771\u4EAC", "1");
        table.Add("e\u0301", "22");

        using var output = new StringWriter { NewLine = "\n" };
        table.Write(output);
        Assert.Equal("  Name  Value\n  \u6771\u4EAC      1\n  e\u0301        22\n", output.ToString());
    }
}
