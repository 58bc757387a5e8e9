namespace L1Native.Cli.Tests;

public sealed class SolveTests : CommandTest
{
    /// <summary>A full DCT of length 2, with A'b = (3, 1): the solution is that, shrunk by lambda.</summary>
    public SolveTests() =>
        Write(
            "p.json",
            Invariant(
                $$"""{"operator": {"kind": "dct", "columns": 2, "rows": [0, 1]}, "target": [{{2 * Math.Sqrt(2)}}, {{Math.Sqrt(2)}}], "loss": {"kind": "squared"}, "lambda": 2}"""
            )
        );

    [Theory]
    [InlineData("", "convex", 1, 0)]
    [InlineData("--operator dense", "convex", 1, 0)]
    [InlineData("--operator sparse --lambda 0.5", "convex", 2.5, 0.5)]
    [InlineData("--solver pgn2cm --tolerance 1e-10", "weak", 1, 0)]
    [InlineData("--solver hpgncm --start zero", "strong-star", 1, 0)]
    [InlineData("--solver hpgncm --first-phase-only", "none", 1, 0)]
    [InlineData("--penalty-factors ~factors.txt", "convex", 0, 1)]
    public void TheSolutionIsTheSoftThreshold(string options, string certificate, double first, double second)
    {
        Write("factors.txt", "2\n0\n");
        JsonElement solved = Json($"solve ~p.json {options}");
        Near([first, second], solved.Numbers("coefficients"), 1e-5);
        Assert.Equal(certificate, solved.Text("certificate.kind"));
    }

    [Theory]
    [InlineData("", 3, 1)]
    [InlineData("--operator dense", 3, 1)]
    [InlineData("--operator sparse --start adjoint", 3, 1)]
    [InlineData("--start zero", 0, 0)]
    [InlineData("--start ~start.txt", 5, -6)]
    public void WithNoStepsTheStartComesBack(string options, double first, double second)
    {
        Write("start.txt", "5\n-6\n");
        Outcome outcome = Run($"solve ~p.json --max-iterations 0 --json {options}");
        Assert.Equal(
            (3, "iteration-limit", "none"),
            (outcome.Code, outcome.Json.Text("status"), outcome.Json.Text("certificate.kind"))
        );
        Near([first, second], outcome.Json.Numbers("coefficients"));
        Assert.Contains("--max-iterations", outcome.Error);
    }

    [Fact]
    public void ANoiseLevelOrGroupsNeedNoLambdaInTheFile()
    {
        Write(
            "p.json",
            """
            {"operator": {"kind": "select", "columns": 4, "rows": [0, 1, 2, 3]},
             "target": [4, -3, 1, 0], "loss": {"kind": "squared"}}
            """
        );
        JsonElement found = Json("solve ~p.json --noise 3");
        Near([2, 2, -1, 0, 0], [found.Number("lambda"), .. found.Numbers("coefficients")], 1e-4);
        Assert.Contains("operator in parts, lambda 2", Succeed("solve ~p.json --noise 3 --gap 1e-9").Out);
        Assert.Contains("A x - b has the norm 3", Succeed("solve ~p.json --noise 3 --gap 1e-9 --plot ~p.svg").Out);
        Assert.Contains("group ratio had no effect", Succeed("solve ~p.json --lambda 1 --group-ratio 0.5").Error);
        Assert.Contains("Try a larger --noise", Run("solve ~p.json --noise 1 --lower 0").Error);
        Assert.Contains("no greater even with", Succeed("solve ~p.json --noise 9").Error);

        Write("groups.txt", "a\na\nb\nb\n");
        Near(
            [2.4, -1.8, 0, 0],
            Json("solve ~p.json --groups ~groups.txt --lambda 1.41421356237").Numbers("coefficients")
        );
        Refuse("solve ~p.json --noise 3 --lambda 1", "--noise");
        Refuse("solve ~p.json --noise -1", "positive");
    }

    [Fact]
    public void ASavedSolutionIsAConvergedStart()
    {
        Succeed("generate --columns 256 --nonzeros 4 --decibels 20 --seed 3 --out ~g.json");
        JsonElement solved = Json("solve ~g.json --out ~x.csv");
        Assert.Equal(
            (32, 256, 0.001),
            (solved.Number("rows"), solved.Numbers("coefficients").Length, solved.Number("loss.nu"))
        );
        Assert.Equal(solved.Numbers("coefficients"), ReadCsv("x.csv").Select(row => Parse(row[0])));
        Assert.Equal(0, Json("solve ~g.json --start ~x.csv").Number("iterations"));
        Assert.Contains("best found", Succeed("solve ~g.json").Out);
    }

    [Fact]
    public void ASeedFixesAGeneratedProblem()
    {
        Assert.Equal(Generate(1), Generate(1));
        Assert.NotEqual(Generate(1), Generate(2));

        string Generate(int seed)
        {
            Succeed($"generate --columns 64 --seed {seed} --out ~g.json");
            return File.ReadAllText(PathOf("g.json"));
        }
    }

    [Fact]
    public void TheTraceHasARowForEachStepOfOneRun()
    {
        Succeed("generate --columns 64 --out ~g.json");
        JsonElement solved = Run(
            "solve ~g.json --solver hpgncm --max-iterations 25 --repeat 3 --trace ~t.csv --json"
        ).Json;
        string[][] rows = ReadCsv("t.csv");
        string Last(string column) => rows[^1][Array.IndexOf(rows[0], column)];
        Assert.Equal(26, rows.Length);
        Assert.All(rows, row => Assert.Equal(rows[0].Length, row.Length));
        Assert.Equal(("25", "proximal-gradient"), (Last("iteration"), Last("step")));
        Assert.All("objective residual weakResidual nonzeros lambda".Split(), name =>
            Assert.Equal(solved.Number(name), Parse(Last(name)))
        );
        Assert.Equal(solved.Number("work.gradients"), Parse(Last("gradients")));

        // The test for convergence after the last step makes products of its own.
        Assert.InRange(Parse(Last("operatorProducts")), 2 * 25, solved.Number("work.operatorProducts"));
    }

    [Fact]
    public void NumbersThatAreNotFiniteBecomeNullAndAreNotSaved()
    {
        Write("start.txt", "1e300\n1e300\n");
        Outcome outcome = Run("solve ~p.json --start ~start.txt --out ~x.csv --json");
        Assert.Equal(
            (3, "non-finite", JsonValueKind.Null),
            (outcome.Code, outcome.Json.Text("status"), outcome.Json.At("objective").ValueKind)
        );
        Assert.False(File.Exists(PathOf("x.csv")));
    }

    [Theory]
    [InlineData("solve ~p.json --repeat 1000000000")]
    [InlineData("fit DIABETES")]
    [InlineData("path DIABETES")]
    [InlineData("compare ~p.json")]
    public void AnInterruptionStillPrints(string command)
    {
        Outcome outcome = Run($"{command} --json", new CancellationToken(canceled: true));
        Assert.Equal((3, "cancelled"), (outcome.Code, outcome.Json.Text("status")));
        Assert.Contains("cancelled", Run(command, new CancellationToken(canceled: true)).Error);
    }

    [Fact]
    public void ATimeLimitStopsShort() =>
        Assert.Equal("time-limit", Run("solve ~p.json --time-limit 0 --json").Json.Text("status"));

    [Fact]
    public void AFormThatCannotExistIsRefused()
    {
        Succeed("generate --columns 262144 --out ~g.json");
        Refuse("solve ~g.json --operator dense", "would not fit");
        Write("a.mtx", "%%MatrixMarket matrix array real general\n1 1\n2\n");
        Write(
            "m.json",
            """{"operator": {"kind": "matrix", "file": "a.mtx"}, "target": [1], "loss": {"kind": "squared"}, "lambda": 1}"""
        );
        Refuse("solve ~m.json --operator dct", "not a DCT");
        Refuse("solve ~m.json --trace ~a.mtx", "also an input");
        Near([0.25], Json("solve ~m.json --operator sparse").Numbers("coefficients"));
    }
}
