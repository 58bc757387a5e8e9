namespace L1Native.IO.Tests;

/// <summary>Identifiers of 18 digits or more differ only where a double has rounded.</summary>
public class LongLabelTests
{
    [Fact]
    public void GroupsInTextStayApart()
    {
        string rows = Lines(4, row => $"{100_000_000_000_000_001 + row % 3},{row},1");
        using DataSet data = Read("id,x,y\n" + rows, new() { Folds = "id" });
        Assert.Equal([0, 1, 2, 0], data.Folds!.Value.ToArray());
    }

    [Theory]
    [InlineData("whole")]
    [InlineData("exact")]
    public void GroupsInParquetStayApart(string column)
    {
        using DataSet data = DataReader.Read(Fixture("long-groups.parquet"), new() { Folds = column });
        Assert.Equal([0, 1, 0, 2], data.Folds!.Value.ToArray());
    }

    [Fact]
    public void ClassesStayApart()
    {
        using DataSet data = Read("x,y\n1,900000000000000001\n2,900000000000000002\n", new() { TargetIsLabels = true });
        Assert.Equal(["900000000000000001", "900000000000000002"], data.Schema.Labels);
    }
}
