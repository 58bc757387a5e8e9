using CSparse.Double;
using static L1Native.Tests.Operators.Matrices;

namespace L1Native.Tests.Operators;

public class ConstructionTests
{
    private static readonly DenseOperator Small = new(new double[6], 2, 3, StorageOrder.RowMajor);

    private static readonly Dictionary<string, Action> Mistakes = new()
    {
        ["expected 6 entries"] = () => _ = new DenseOperator(new double[5], 2, 3, StorageOrder.RowMajor),
        ["rows"] = () => _ = new DenseOperator(new float[6], -2, -3, StorageOrder.RowMajor),
        ["storage order"] = () => _ = new DenseOperator(new double[6], 2, 3, (StorageOrder)7),
        ["whole rows"] = () => DenseOperator.FromBlocks([new double[2], new double[4]], 2, 3, StorageOrder.RowMajor),
        ["Row 2"] = () =>
            DenseOperator.FromRows([
                [1, 2],
                [3],
            ]),
        ["over columns has 2"] = () => Small.Apply(new double[2], new double[2]),
        ["over rows has 3"] = () => Small.WithIntercept().ApplyAdjoint(new double[3], new double[4]),
        ["needs 3 pointers"] = () => SparseOperator.FromColumns(2, 2, [0, 1], [0], [1]),
        ["pointers of row 1"] = () => SparseOperator.FromRows(2, 2, [0, 1, 0], [0], [1]),
        ["pass the 1 entries"] = () => SparseOperator.FromRows(1, 2, [0, 2], [0, 1], [1]),
        ["include 2"] = () => SparseOperator.FromColumns(2, 1, [0, 1], [2], [1]),
        ["include -1"] = () => SparseOperator.FromColumns(2, 1, [0, 1], [-1], [1]),
        ["must ascend"] = () => SparseOperator.FromColumns(2, 1, [0, 2], [1, 1], [1, 1]),
        ["row index 2 is outside"] = () => SparseOperator.FromTriplets(2, 3, [2], [0], [1]),
        ["column index -1 is outside"] = () => SparseOperator.FromTriplets(2, 3, [0], [-1], [1]),
        ["column indices has 0"] = () => SparseOperator.FromTriplets(2, 3, [0], [], [1]),
        ["column index 3 is outside"] = () => new SparseRowBuilder(3).AddRow([3], [1]),
        ["number of columns"] = () => _ = new SparseRowBuilder(-1),
        ["must all be CSC"] = () =>
            SparseOperator.Join([
                SparseOperator.FromColumns(1, 1, [0, 0], [], []),
                SparseOperator.FromRows(1, 1, [0, 0], [], []),
            ]),
        ["entry 2 (counting from 1) is NaN"] = () => Small.Centered([0, double.NaN, 0]),
        ["factors has 1"] = () => Small.Scaled([1]),
        ["given twice"] = () => Small.Restricted([1, 1]),
        ["outside 0 to 2"] = () => Small.Restricted([3]),
    };

    public static TheoryData<string> Causes => [.. Mistakes.Keys];

    [Theory, MemberData(nameof(Causes))]
    public void BadInputNamesItsCause(string cause) =>
        Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(Mistakes[cause]).Message);

    [Fact]
    public void OperatorsShareTheCallersMemory()
    {
        double[] values = [1, 2, 3, 4];
        var sparse = SparseMatrix.OfColumnMajor(2, 2, values);
        ILinearOperator[] all = [new DenseOperator(values, 2, 2, StorageOrder.ColumnMajor), new SparseOperator(sparse)];
        values[3] = 40;
        sparse.Values[3] = 40;
        Assert.All(all, a => Assert.Equal([3, 40], Apply(a, [0, 1])));
    }

    [Theory]
    [InlineData(7, 12)]
    [InlineData(12, 7)]
    public void CopiesEqualTheirSource(int rows, int columns)
    {
        var source = DenseOperator.FromRows(Sample(rows, columns).ToRowArrays());
        AssertActsAs(Sample(rows, columns), DenseOperator.CopyOf(source));
        AssertActsAs(Sample(rows, columns), SparseOperator.CopyOf(source));
        Assert.Equal(
            Sample(rows, columns).Enumerate().Count(value => value != 0),
            SparseOperator.CopyOf(source).StoredEntries
        );
    }
}
