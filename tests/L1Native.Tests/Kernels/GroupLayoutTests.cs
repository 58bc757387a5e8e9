using L1Native.Kernels;

namespace L1Native.Tests.Kernels;

public class GroupLayoutTests
{
    [Theory]
    [InlineData(800, 0, false)]
    [InlineData(800, 13, false)]
    [InlineData(800, 20_001, true)]
    [InlineData(80_000, 20_001, false)]
    public void EveryLineIsDealtOnceAndOnlyManyShortLinesAreFetchedAhead(long lineBytes, int lines, bool fetchesAhead)
    {
        GroupLayout layout = GroupLayout.For(lineBytes, lines);

        IEnumerable<int> dealt =
            from index in Enumerable.Range(0, layout.Groups)
            from member in Enumerable.Range(0, LineGroup.Size)
            select index * layout.Step + member * layout.Gap;

        Assert.Equal(Enumerable.Range(0, lines), dealt.Where(line => line < lines).Order());
        Assert.Equal(fetchesAhead, layout.FetchesAhead);
    }
}
