using System.Text.Json;

namespace L1Native.Mpi.Tests;

public sealed class LibraryTests : IDisposable
{
    private static readonly string[] Self = Launch.Program("L1Native.Mpi.Tests");

    private readonly Launch launch = new();

    public void Dispose() => launch.Dispose();

    [MpiTheory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task ConvexObjectivesMatchOneProcessAndEveryCaseIsCertified(int ranks)
    {
        Ending ending = await launch.Run(Launch.Mpirun(ranks, Self));
        Assert.True(ending.Code == 0, ending.Error);
        string json = Assert.Single(
            Enumerable
                .Range(0, ranks)
                .Select(rank => File.ReadAllText(launch.PathOf($"answers-{rank}.json")))
                .Distinct()
        );
        Answer[] alone = [.. RankProgram.Solve(null)];
        Answer[] spread = JsonSerializer.Deserialize<Answer[]>(json)!;
        Assert.Equal(50, spread.Length);
        Assert.All(alone.Zip(spread), pair =>
        {
            (Answer expected, Answer actual) = pair;
            Assert.Equal(
                (expected.Case, SolveStatus.Converged, expected.Certificate),
                (actual.Case, actual.Status, actual.Certificate)
            );
            Assert.NotEqual(CertificateKind.None, actual.Certificate);
            Assert.Equal(
                expected.Objective,
                actual.Objective,
                (actual.Certificate == CertificateKind.Convex ? 1e-9 : 1e-4) * Math.Abs(expected.Objective)
            );
        });
    }

    [MpiFact]
    public async Task AnExceptionOrAnAbortOnOneRankEndsTheOthersInMidSum()
    {
        Ending thrown = await launch.Run(Launch.Mpirun(2, [.. Self, "throw"], "ulimit -c 0"));
        Ending aborted = await launch.Run(Launch.Mpirun(2, [.. Self, "abort"]));
        Assert.NotEqual(0, thrown.Code);
        Assert.Contains("Rank 1 gives up.", thrown.Error);
        Assert.Equal(7, aborted.Code);
    }
}
