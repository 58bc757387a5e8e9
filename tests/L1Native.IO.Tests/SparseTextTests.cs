namespace L1Native.IO.Tests;

public class SparseTextTests
{
    private const string Banner = "%%MatrixMarket matrix coordinate real general\n";

    [Theory]
    [InlineData("2 1:1.5 3:-2\n-1\n0.5 2:4\n", 1)]
    [InlineData("2 0:1.5 2:-2\n-1\n0.5 1:4", 0)]
    [InlineData("# made by hand\r\n+2 qid:7 3:-2\t1:1.5 # first\r\n\r\n-1 qid:7 \r\n  .5  2:4e0#x\r\n", 1)]
    [InlineData("\uFEFF2 1:1.5 3:-2 \r-1 \r0.5 2:4 \r", 1)]
    public void LibsvmIsReadAsItIsWritten(string text, int indexBase)
    {
        DataSet data = Read(text, name: "train.txt");
        Holds(
            data,
            [
                [1.5, 0, -2],
                [0, 0, 0],
                [0, 4, 0],
            ],
            2,
            -1,
            0.5
        );
        Assert.Equal((indexBase, $"x{indexBase}"), (data.Schema.IndexBase, data.Schema.FeatureNames[0]));
    }

    [Theory]
    [InlineData("2 99999999999:1", "limit")]
    [InlineData("2 1999999999:1", "too large to be meant")]
    [InlineData("2 -1:1", "'-1:1'")]
    [InlineData("2 1:1 5", "'5' is not index:value")]
    [InlineData("2 1:1,5", "'1,5' is not a number")]
    [InlineData("2 1:", "missing")]
    [InlineData("2 1:inf", "infinite")]
    [InlineData("2 3:1 1:1 3:2", "twice")]
    [InlineData("1:1 2:1", "without a label")]
    [InlineData("1,2 1:1", "several labels")]
    [InlineData("spam 1:1", "'spam' is not a number")]
    public void ABadLibsvmLineIsNamed(string line, string words) =>
        Refused(() => Read($"1 1:1\n{line}\n", name: "a.libsvm"), "line 2", words);

    [Fact]
    public void LibsvmRowsWithNaNCanBeDropped()
    {
        DataSet data = Read("1 1:1\n2 1:nan 2:3\nNaN 2:1\n4 2:5\n", new() { Missing = MissingValues.Drop }, "a.svm");
        Holds(
            data,
            [
                [1, 0],
                [0, 5],
            ],
            1,
            4
        );
        Assert.Equal(4, data.SourceLine(1));
    }

    [Theory]
    [InlineData(
        "%%MATRIXMARKET Matrix Coordinate Real General\r\n% note\r\n\r\n 2  2  4\r\n2 2 3\r\n% more\r\n1\t2 0.2D+01\r\n\r\n2 1 1.5\r\n2 1 0.5"
    )]
    [InlineData("%%MatrixMarket matrix coordinate integer symmetric\n2 2 2\n1 2 2\n2 2 3\n")]
    [InlineData("%%MatrixMarket matrix array double general\n2 2\n0\n2\n2\n3\n")]
    public void MatrixMarketIsReadAsItIsWritten(string text) =>
        Holds(
            Market(text),
            [
                [0, 2],
                [2, 3],
            ]
        );

    [Theory]
    [InlineData(Banner + "2 2 4\n1 1 1\n2 2 1\n", "expected 4 entries")]
    [InlineData(Banner + "2 2 999999999999999\n1 1 1\n", "found 1")]
    [InlineData(Banner + "2 2 1\n1 1 1\n2 2 1\n", "line 4")]
    [InlineData(Banner + "2 2 1\n0 1 1\n", "line 3: the row '0'")]
    [InlineData(Banner + "2 2 1\n1 3 1\n", "line 3: the column '3'")]
    [InlineData(Banner + "2 2 1\n1 1\n", "no value")]
    [InlineData(Banner + "2 2 1\n1 1 1 0\n", "one entry a line")]
    [InlineData(Banner + "2 2 1\n1 1 nan\n", "missing")]
    [InlineData(Banner + "2 2 2\n1 1 1e308\n1 1 1e308\n", "too large")]
    [InlineData(Banner + "2 2\n", "rows, columns and entries")]
    [InlineData(Banner + "1999999999 2 1\n1 1 1\n", "too large to be meant")]
    [InlineData("2 2 1\n1 1 1\n", "banner")]
    [InlineData("%%MatrixMarket matrix array real general\n1000000 1000000\n1\n", "truncated")]
    [InlineData("%%MatrixMarket matrix array real symmetric\n3 2\n1\n", "square")]
    [InlineData("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "both")]
    [InlineData("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n1 1 1\n", "diagonal")]
    public void ABadMatrixMarketFileIsRefused(string text, string words) => Refused(() => Market(text), words);

    private static DataSet Market(string text) => Predict(text, new DataSchema([], 2), name: "a.mtx");
}
