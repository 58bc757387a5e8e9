namespace L1Native.IO.Tests;

public sealed class OperatorFileTests : IDisposable
{
    private const string Dct = """{"kind": "dct2", "shape": [2, 2]}""";

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void EveryKindIsSavedAndReadBackAsTheSameMatrix()
    {
        var mixing = DenseOperator.FromRows([.. Enumerable.Range(1, 32).Select(k => 1.0 / k).Chunk(16)]);
        var own = new CallbackOperator(2, 16, mixing.Apply, mixing.ApplyAdjoint);
        ILinearOperator a = new SelectionOperator(16, [9, 2, 4])
            .Times(new ConvolutionOperator(4, 4, [new[] { 1.0, 2, 3 }]))
            .Above(mixing)
            .Above(own)
            .Above(new PartialDct(16, [5]))
            .Times(new WaveletOperator(4, 4, WaveletFamily.Db2, 2).Adjoint().Beside(new DctOperator(16, 1)));
        ProblemFile.Save(new Problem(a, new double[a.Rows], Loss.Squared, 0.5), new OutputFile(folder["p.json"]));

        List<string> matrices = [];
        Problem read = ProblemFile.Load(folder["p.json"], matrices, lambda: null);
        Assert.Equal(RowsOf(DenseOperator.CopyOf(a)), RowsOf(DenseOperator.CopyOf(read.Operator)));
        Assert.Equal([folder["p.json.mtx"], folder["p.json.2.mtx"]], matrices);
        Assert.StartsWith("""{"version":2,""", File.ReadAllText(folder["p.json"]));
    }

    [Fact]
    public void AFileWithoutPartsKeepsTheFirstVersion()
    {
        ProblemFile.Save(Problem.Generate(16, 1, 20, seed: 1), new OutputFile(folder["p.json"]));
        Assert.StartsWith("""{"version":1,""", File.ReadAllText(folder["p.json"]));
    }

    [Theory]
    [InlineData("[[1, 2, 3]]")]
    [InlineData("[1, 2, 3]")]
    public void ASignalHasOneLength(string kernel)
    {
        Problem problem = Load($$"""{"kind": "convolution", "shape": [4], "kernel": {{kernel}}}""");
        double[] response = new double[4];
        problem.Operator.Apply([1, 0, 0, 0], response);
        Assert.Equal([2, 3, 0, 1], response);
    }

    [Fact]
    public void AGivenLambdaStandsInForAMissingOne()
    {
        string path = folder.Write(
            "p.json",
            $$"""{"operator": {{Dct}}, "target": [1, 2, 3, 4], "loss": {"kind": "squared"} }"""
        );
        Assert.Equal(0.25, ProblemFile.Load(path, [], lambda: 0.25).Lambda);
        Refused(() => ProblemFile.Load(path), "'lambda' is missing");
    }

    [Theory]
    [InlineData("""{"kind": "dct2", "shape": [2, 1, 2]}""", "'operator.shape' must be [height, width]")]
    [InlineData("""{"kind": "dct2", "shape": [2, 0]}""", "'operator.shape[1]' must be a whole number")]
    [InlineData(
        """{"kind": "dct2", "shape": [90000, 90000]}""",
        "'operator.shape' has a size of 8100000000, too large"
    )]
    [InlineData("""{"kind": "dct2", "shape": [3]}""", "'target' has 4 entries: expected 3")]
    [InlineData(
        """{"kind": "wavelet", "shape": [4], "family": "db5", "levels": 1}""",
        "'operator.family' must be 'haar'"
    )]
    [InlineData("""{"kind": "wavelet", "shape": [4], "family": "haar", "levels": 3}""", "allows 2 levels at most")]
    [InlineData("""{"kind": "wavelet", "shape": [4], "family": "haar"}""", "'operator.levels' is missing")]
    [InlineData(
        """{"kind": "convolution", "shape": [4], "kernel": [[1, 2]]}""",
        "'operator' is refused. The kernel is 1 x 2"
    )]
    [InlineData("""{"kind": "convolution", "shape": [4], "kernel": [[1], 2]}""", "'operator.kernel[1]' must be a list")]
    [InlineData("""{"kind": "select", "columns": 9, "rows": [1, 2, 3, 9]}""", "'operator.rows[3]' must be")]
    [InlineData("""{"kind": "adjoint", "of": [DCT]}""", "'operator.of' must be an object")]
    [InlineData("""{"kind": "product", "of": DCT}""", "'operator.of' must be a list")]
    [InlineData("""{"kind": "beside", "of": []}""", "'operator.of' must list at least one")]
    [InlineData(
        """{"kind": "adjoint", "of": {"kind": "product", "of": [DCT, DCT, {"kind": "dct2", "shape": [5]}]}}""",
        "'operator.of.of[2]' is refused. A factor must have as many columns as the next has rows, but 4 x 4 is"
    )]
    public void AFaultNamesItsPlace(string spelling, string words) =>
        Refused(() => Load(spelling.Replace("DCT", Dct)), words);

    [Theory]
    [InlineData(13, "'operator.of[1]' is refused. Operators can be nested only 12 deep")]
    [InlineData(5000, "depth of 32")]
    public void NestingHasALimit(int depth, string words)
    {
        string spelling = Dct;
        for (int level = 0; level < depth; level++)
            spelling = $$"""{"kind": "{{(level % 2 == 0 ? "beside" : "product")}}", "of": [{{Dct}}, {{spelling}}]}""";
        Refused(() => Load(spelling), words);
    }

    [Fact]
    public void TheNumberOfPartsHasALimitThatSavingKeeps()
    {
        string many = string.Join(',', Enumerable.Repeat(Dct, 300));
        Refused(
            () => Load($$"""{"kind": "product", "of": [{{many}}]}"""),
            "'operator.of[255]' is beyond the limit of 256"
        );

        ILinearOperator a = Enumerable
            .Repeat<ILinearOperator>(new DctOperator(2, 2), 256)
            .Aggregate(OperatorAlgebra.Times);
        var problem = new Problem(a, new double[4], Loss.Squared, 1);
        Assert.Throws<ArgumentException>(() => ProblemFile.Save(problem, new OutputFile(folder["many.json"])));
    }

    private Problem Load(string spelling) =>
        ProblemFile.Load(
            folder.Write(
                "p.json",
                $$"""{"operator": {{spelling}}, "target": [1, 2, 3, 4], "loss": {"kind": "squared"}, "lambda": 1}"""
            )
        );
}
