using L1Native.IO;

namespace L1Native.Cli.Tests;

public sealed class CompareTests : CommandTest
{
    [Fact]
    public void EachOperatorAndBlasReachesWhatSolveDoes()
    {
        Succeed("generate --columns 128 --out ~p.json");
        double objective = Json("solve ~p.json").Number("objective");
        JsonElement compared = Json("compare ~p.json --repeat 1");
        JsonElement[] runs = Assert.Single(compared.Items("problems")).Items("runs");
        string?[] found = [.. Json("info").Items("blasFound").Select(blas => blas.Text("name"))];
        Assert.Equal(
            "dct dense sparse".Split().SelectMany(form => found.Select(blas => $"{form} {blas}")),
            runs.Select(run => $"{run.Text("operator")} {run.Text("blas")}")
        );
        Assert.All(runs, run => Assert.Equal(objective, run.Number("objective"), 1e-7 * objective));
        Assert.Equal(8 * 16 * 128, runs[found.Length].Number("operatorBytes"));
        Assert.True(compared.At("agree").GetBoolean());
    }

    [Fact]
    public void GeneratedProblemsCoverEachSizeAndDensity()
    {
        JsonElement[] problems = Json("compare --columns 128,64 --densities 0.25 --blas managed --repeat 2")
            .Items("problems");
        Assert.Equal(
            ["DCT 64", "DCT 128", "Density 0.25 64", "Density 0.25 128"],
            problems.Select(problem => $"{problem.Text("name")} {problem.Number("columns")}")
        );
        Assert.Equal(
            [8 * 32 * 128, 12 * 8 * 128 + 4 * 129],
            problems[^1].Items("runs").Select(run => run.Number("operatorBytes"))
        );
    }

    [Fact]
    public void AFormThatWouldNotFitIsSkippedAloud()
    {
        string summary = Succeed(
            "compare --columns 1024 --densities 0.01 --memory-limit 1 --blas managed --repeat 1"
        ).Out;
        Assert.Contains(
            "Skipped dense: a dense copy of 256 x 1,024 would not fit: it needs 2.1 MB, and the limit is 1 MB.",
            summary
        );
        Assert.Contains("no answers were compared", summary);
        Assert.DoesNotContain("answers agree", summary);
    }

    [Fact]
    public void RunsThatStopShortAreNotCalledAgreed()
    {
        Outcome outcome = Run("compare --columns 64 --densities 1 --max-iterations 0");
        Assert.Equal(3, outcome.Code);
        Assert.Contains("No run converged", outcome.Out);
    }

    [Theory]
    [InlineData("--lambda-ratio 0.1 --l1-ratio 0.5 --weights age")]
    [InlineData("--folds 3 --count 10 --loss poisson --categorical sex")]
    [InlineData("--lambda 0.01 --loss student-t --nu 3000 --starts 1")]
    public void DataIsFittedDenseAndSparseAsFitWould(string options)
    {
        double objective = Json($"fit DIABETES {options}").Number("objective");
        JsonElement compared = Json($"compare DIABETES {options} --blas managed --repeat 1");
        JsonElement[] runs = compared.Items("problems")[0].Items("runs");
        Assert.Equal(["dense", "sparse"], runs.Select(run => run.Text("operator")));
        Assert.All(runs, run => Assert.Equal(objective, run.Number("objective"), 1e-6 * Math.Abs(objective)));
    }

    [Theory]
    [InlineData("student-t")]
    [InlineData("huber")]
    [InlineData("tukey")]
    [InlineData("negative-binomial")]
    public void FitsThatEachEstimateTheirLossStillAgree(string loss) =>
        Assert.Contains("answers agree", Succeed($"compare DIABETES --lambda-ratio 0.1 --loss {loss} --repeat 1").Out);

    [Fact]
    public void ADifferentFitIsCaught()
    {
        using DataSet data = DataReader.Read(Diabetes);
        FitResult right = data.Fit(new() { Lambda = 1 });
        Assert.False(Contest.Agree(data.Fit(new() { Lambda = 1, Standardize = false }), right));
        Assert.False(Contest.Agree(data.Fit(new() { Lambda = 2 }), right));
    }

    [Fact]
    public void AFileIsKnownByItsContentAndRefusesTheOtherKindsOptions()
    {
        Succeed("generate --columns 64 --out ~problem.txt.gz");
        Write("data.json", Orthogonal);
        Assert.Contains("dct", Succeed("compare ~problem.txt.gz --repeat 1").Out);
        Assert.Contains("4 x 3", Succeed("compare ~data.json --lambda 1 --repeat 1").Out);
        Refuse("compare ~problem.txt.gz --target y", "--target is for a data file");
        Refuse("compare --loss huber", "--loss is for a data file, but none is given");
        Refuse("compare ~absent.csv", "no such file");
    }

    [Fact]
    public void AnOperatorInPartsIsComparedWithItsCopies()
    {
        Write(
            "p.json",
            """
            {"operator": {"kind": "adjoint", "of": {"kind": "wavelet", "shape": [2, 2], "family": "haar", "levels": 1}},
             "target": [1, 2, 3, 4], "loss": {"kind": "squared"}, "lambda": 1}
            """
        );
        JsonElement[] runs = Json("compare ~p.json --blas managed --plot ~p.svg").Items("problems")[0].Items("runs");
        Assert.Equal(["parts", "dense", "sparse"], runs.Select(run => run.Text("operator")));

        // The coefficients 5, -1, -2 and 0 shrink to 4, 0, -1 and 0.
        Assert.All(runs, run => Assert.Equal(6.5, run.Number("objective"), 1e-6));
    }

    [Fact]
    public void ABaselinePassesTheSameJobAndFailsMoreWorkOrAWorseAnswer()
    {
        const string Job = "compare DIABETES --lambda-ratio 0.01";
        Succeed($"{Job} --save ~b.json");
        Assert.Contains("nothing regressed", Succeed($"{Job} --against ~b.json").Out);

        Outcome slower = Run($"{Job} --solver pgn2cm --against ~b.json");
        Assert.Equal(3, slower.Code);
        Assert.Matches("REGRESSED +diabetes.csv, 442 x 10, dense on managed +gradients", slower.Out);

        Outcome worse = Run($"{Job} --lower 0 --against ~b.json --json");
        Assert.Equal((3, true), (worse.Code, worse.Json.At("regressed").GetBoolean()));
        Assert.Equal("objective", worse.Json.Items("changes")[0].Text("figure"));
    }

    [Fact]
    public void ABaselineIsNeverLostNorReplacesTheData()
    {
        Write("d.csv", Orthogonal);
        Write("b.json", "old");
        Assert.Equal(3, Run("compare ~d.csv --lambda 0.1 --max-iterations 0 --save ~b.json").Code);
        Assert.Equal("old", File.ReadAllText(PathOf("b.json")));
        Refuse("compare ~d.csv --lambda 0.1 --against ~b.json", "not valid JSON");
        Refuse("compare ~d.csv --lambda 0.1 --save ~d.csv", "input");
        Assert.Equal(Orthogonal, File.ReadAllText(PathOf("d.csv")));
    }

    [Fact]
    public void ADifferentAnswerIsCaught()
    {
        Problem problem = RandomProblem.Create(64, 0.5, seed: 1);
        SolveResult right = L1Solver.Minimize(problem);
        Assert.True(
            Contest.Agree(L1Solver.Minimize(problem, new() { Method = Method.Hpgncm, Tolerance = 1e-3 }), right)
        );
        Assert.False(Contest.Agree(L1Solver.Minimize(problem.Objective, 1.0001 * problem.Lambda), right));
    }
}
