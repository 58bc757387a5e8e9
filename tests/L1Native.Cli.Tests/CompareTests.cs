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
