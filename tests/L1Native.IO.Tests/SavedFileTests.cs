namespace L1Native.IO.Tests;

public sealed class SavedFileTests : IDisposable
{
    private const string Dct =
        """{"operator": {"kind": "dct", "columns": 8, "rows": [3, 1]}, "target": [0.5, -1.2], "loss": {"kind": "student-t", "nu": 0.001}, "lambda": 0.02}""";

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("model.json")]
    [InlineData("model.json.gz")]
    public void AModelReadsBackExactly(string name)
    {
        DataSet data = Read(
            "größe,o,kind,z,y\n1,2,\"a\"\"\u001B\",0,no\n3,4,日本,1,yes\n3,4,日本,1,no\n",
            new() { Offset = "o", TargetIsLabels = true }
        );
        double[] coefficients = [0.1 + 0.2, -0.0, double.Epsilon, -double.MaxValue];
        new SavedModel(new RegressionModel(Loss.Huber(1.0 / 3), Math.PI, coefficients, 1e-300), data.Schema).Save(
            new OutputFile(folder[name])
        );
        var loaded = SavedModel.Load(folder[name]);
        Assert.Equal(
            coefficients.Select(BitConverter.DoubleToInt64Bits),
            loaded.Model.Coefficients.ToArray().Select(BitConverter.DoubleToInt64Bits)
        );
        Assert.Equal(
            ("huber", 1.0 / 3, Math.PI, 1e-300),
            (loaded.Model.Loss.Name, loaded.Model.Loss.Parameter, loaded.Model.Intercept, loaded.Model.Lambda)
        );
        Assert.Equal(data.Schema.FeatureNames, loaded.Schema.FeatureNames);
        Assert.Equal(["no", "yes"], loaded.Schema.Labels);
        Assert.Equal(("y", "o"), (loaded.Schema.TargetName, loaded.Schema.OffsetName));
        loaded.Save(new OutputFile(folder["again-" + name]));
        Assert.Equal(File.ReadAllBytes(folder[name]), File.ReadAllBytes(folder["again-" + name]));
    }

    [Fact]
    public void AVersionOneModelStaysReadable()
    {
        var saved = SavedModel.Load(
            folder.Write(
                "m.json",
                """
                {"version": 1, "loss": {"kind": "logistic"}, "lambda": 0.1, "intercept": -1, "coefficients": [2, 0, 3],
                 "schema": {"featureCount": 3, "labels": ["no", "yes"], "header": true, "tableWidth": 3, "target": {"name": "y", "position": 2},
                            "columns": [{"name": "a", "position": 0}, {"name": "g", "position": 1, "categories": ["u", "v"]}]}}
                """
            )
        );
        Assert.Equal(
            1 / (1 + Math.Exp(-3)),
            saved.Model.Predict(RowsOf(Predict("g,a\nv,0.5\n", saved.Schema))[0]),
            1e-15
        );
    }

    [Theory]
    [InlineData("""{"version": 99, "other": "layout"}""", "newer")]
    [InlineData(Dct, "not a model")]
    [InlineData("a,b\n1,2\n", "not a JSON object")]
    [InlineData(
        """{"version": 1, "loss": {"kind": "squared"}, "lambda": 1, "intercept": 0, "coefficients": [1], "schema": {"featureCount": 2}}""",
        "expected 2 entries"
    )]
    public void ABadModelIsRefused(string json, string words) =>
        Refused(() => SavedModel.Load(folder.Write("m.json", json)), "m.json", words);

    [Fact]
    public void AProblemReadsAsTypedAndAsSaved()
    {
        ProblemFile.Save(ProblemFile.Load(folder.Write("typed.json", Dct)), new OutputFile(folder["saved.json"]));
        byte[][] forms =
        [
            File.ReadAllBytes(folder["saved.json"]),
            Gzip(Encoding.UTF8.GetBytes(Dct)),
            Encoding.Unicode.GetBytes("\uFEFF" + Dct),
            Encoding.UTF8.GetBytes("\uFEFF// typed by hand\r\n" + Dct.Replace("-1.2]", "-1.2,]").Replace("8", "8.0")),
        ];
        foreach (byte[] form in forms)
        {
            Problem problem = ProblemFile.Load(folder.Write("p.json", form));
            Assert.Equal([3, 1], Assert.IsType<PartialDct>(problem.Operator).RowIndices.ToArray());
            Assert.Equal([0.5, -1.2], problem.Target.ToArray());
            Assert.Equal(
                (8, "student-t", 0.001, 0.02),
                (problem.Operator.Columns, problem.Loss.Name, problem.Loss.Parameter, problem.Lambda)
            );
        }
    }

    [Fact]
    public void AMatrixIsSavedBesideItsProblem()
    {
        var dense = DenseOperator.FromRows([
            [0.1, 0, 1e-300],
            [0, -2, 1.0 / 3],
        ]);
        foreach (MatrixOperator matrix in new MatrixOperator[] { dense, SparseOperator.CopyOf(dense) })
        {
            ProblemFile.Save(
                new Problem(matrix, new double[] { 1, 2 }, Loss.Squared, 0.5),
                new OutputFile(folder["p.json"])
            );
            Problem problem = ProblemFile.Load(folder["p.json"], out string? matrixFile);
            Assert.IsType(matrix.GetType(), problem.Operator);
            Assert.Equal(RowsOf(dense), RowsOf(problem.Operator));
            Assert.Equal(folder["p.json.mtx"], matrixFile);
        }
    }

    [Theory]
    [InlineData("[3, 1]", "[3, 8]", "'operator.rows[1]' must be a whole number from 0 to 7")]
    [InlineData("[3, 1]", "[3, 3]", "twice")]
    [InlineData("[3, 1]", "[3]", "expected 1 entries")]
    [InlineData("-1.2", "\"-1.2\"", "'target[1]' must be a finite number")]
    [InlineData("-1.2", "1e999", "'target[1]' must be a finite number")]
    [InlineData("-1.2", "\nNaN", "line 2")]
    [InlineData("\"nu\"", "\"mu\"", "'loss.nu' is missing")]
    [InlineData("student-t", "cauchy", "cauchy")]
    [InlineData("0.02", "-1", "not negative")]
    [InlineData("0.02", "1, \"lambda\": 2", "Duplicate")]
    [InlineData("0.02", "1, \"version\": 7", "version 7")]
    [InlineData("8,", "200000000,", "too large")]
    [InlineData("\"dct\"", "\"fft\"", "'dct', 'matrix', 'dct2'")]
    [InlineData("\"dct\"", "\"matrix\", \"file\": \"absent.mtx\"", "absent.mtx: there is no such file")]
    public void ABadProblemIsRefused(string from, string to, string words) =>
        Refused(() => ProblemFile.Load(folder.Write("p.json", Dct.Replace(from, to))), words);

    [Theory]
    [InlineData("1.5\ninf\n0\n")]
    [InlineData("factor\r\n1,5\r\nInf\r\n0\r\n")]
    [InlineData("1.5 inf 0")]
    [InlineData("1.5,Infinity,0\n")]
    public void AVectorIsAColumnOrARow(string text) =>
        Assert.Equal([1.5, double.PositiveInfinity, 0], DataReader.ReadVector(folder.Write("v.txt", text)));

    [Theory]
    [InlineData("1 2\n3 4\n", "one value a line")]
    [InlineData("1\nNaN\n2\n", "line 2")]
    [InlineData("1\n2\nthree\n4\n", "line 3")]
    public void ABadVectorIsRefused(string text, string words) =>
        Refused(() => DataReader.ReadVector(folder.Write("v.txt", text)), words);
}
