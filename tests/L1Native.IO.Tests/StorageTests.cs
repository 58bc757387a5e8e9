namespace L1Native.IO.Tests;

/// <summary>The small types in which entries wait until their matrix is built.</summary>
public sealed class StorageTests
{
    [Fact]
    public void APileCanBeReadAgainUntilItIsDrained()
    {
        var pile = new Pile<int>();
        pile.Add([1, 2]);
        pile.Add([3]);
        pile.Add([4, 5, 6]);

        int[] start = new int[4];
        pile.Read().Next(start);

        Assert.Equal([1, 2, 3, 4], start);
        Assert.Equal([1, 2, 3, 4, 5, 6], pile.DrainToArray());
    }

    [Fact]
    public void RunsPassOverEmptyLinesAndContinueAcrossBatches()
    {
        int[] lengths = [0, 3, 0, 0, 1];
        var expander = new RunExpander(line => lengths[line]);
        int[] lines = new int[4];

        expander.Next(lines.AsSpan(..2));
        expander.Next(lines.AsSpan(2..));

        Assert.Equal([1, 1, 1, 4], lines);
    }

    [Fact]
    public void ASparseBlockSortsAddsUpAndDropsRows()
    {
        var block = new SparseBlock(firstColumn: 0, columnLengths: [4, 0, 2]);
        block.Allocate(EntryParts.Rows | EntryParts.Values, new ReadOptions { Threads = 1 });
        int[] rows = [2, 0, 1, 2, 1, 2];
        double[] values = [1, 2, double.NaN, 4, 5, 6];
        rows.CopyTo(block.Rows, 0);
        values.CopyTo(block.Values, 0);

        block.Tidy(new ReadContext("a", new ReadOptions(), Purpose.Matrix), newRows: [0, -1, 1]);

        double[][] expected =
        [
            [2, 0, 0],
            [5, 0, 6],
        ];
        Assert.Equal(expected, RowsOf(block.ToOperator(rows: 2)));
        Assert.Equal(1, block.Repeats);
    }
}
