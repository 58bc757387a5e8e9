using L1Native.Kernels;

namespace L1Native.Tests.Kernels;

public class SparseGramCostTests
{
    private const int Columns = 400;

    [Fact]
    public void NearlyEmptyRowsPreferPairs() =>
        Assert.False(Cost(rows: 10_000, newColumns: Columns, entriesEach: 5).PrefersSweeps);

    [Fact]
    public void CrowdedRowsPreferSweeps() =>
        Assert.True(Cost(rows: 10_000, newColumns: Columns, entriesEach: 5000).PrefersSweeps);

    [Fact]
    public void FewNewColumnsPreferSweeps() =>
        Assert.True(Cost(rows: 10_000, newColumns: 1, entriesEach: 5).PrefersSweeps);

    [Fact]
    public void ATableThatWouldBeTooLongRulesOutSweeps()
    {
        Assert.True(Cost(SparseSweeps.MostRows, newColumns: 1, entriesEach: 5).PrefersSweeps);
        Assert.False(Cost(SparseSweeps.MostRows + 1, newColumns: 1, entriesEach: 5).PrefersSweeps);
    }

    [Theory]
    [InlineData(8, 1)]
    [InlineData(9, 2)]
    [InlineData(Columns, 4)]
    public void PartsAreLimitedBySweepsAndByThreads(int newColumns, int parts)
    {
        using var scope = new ComputeScope(threads: 4);
        Assert.Equal(parts, Cost(rows: 10_000, newColumns, entriesEach: 5000).SweepParts);
    }

    private static SparseGramCost Cost(int rows, int newColumns, int entriesEach)
    {
        var cost = new SparseGramCost(rows, Columns - newColumns, Columns);
        for (int k = 0; k < Columns; k++)
            cost.AddColumn(entriesEach);
        return cost;
    }
}
